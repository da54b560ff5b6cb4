// A prefix code that is given as a tree, as a listed codebook's is.
import { INVALID, type LetterSink, type LetterSource } from '../channel/packing.js';
import type { CodeTree } from '../solver/core/tree.js';
import type { PrefixCode } from './shared-code.js';

/** A row for each inner node, the root's first. By letter it holds a child's row, a symbol's complement, or 0. */
function rowsOf({ parent, letter, leaf }: CodeTree, letterCount: number): Int32Array {
  const inner = [...new Set(parent.subarray(1))];
  const entries = new Int32Array(parent.length);
  for (const [index, node] of inner.entries()) entries[node] = index * letterCount;
  for (const [symbol, node] of leaf.entries()) entries[node] = ~symbol;
  const rows = new Int32Array(inner.length * letterCount);
  for (let node = 1; node < parent.length; node++) rows[entries[parent[node]] + letter[node]] = entries[node];
  return rows;
}

export function treeCode(tree: CodeTree, costs: readonly number[]): PrefixCode {
  const { parent, letter, leaf } = tree;
  // The rows are built on first use, since the kernels do most of the reading.
  let rows: Int32Array | undefined;
  const lettersOf = (symbol: number): number[] => {
    const letters: number[] = [];
    for (let node = leaf[symbol]; node > 0; node = parent[node]) letters.push(letter[node]);
    return letters.reverse();
  };
  return {
    costOf: (symbol) => lettersOf(symbol).reduce((sum, along) => sum + costs[along], 0),
    write(symbol: number, sink: LetterSink): void {
      for (const along of lettersOf(symbol)) sink.write(along);
    },
    read(source: LetterSource): number {
      rows ??= rowsOf(tree, costs.length);
      for (let row = 0; ; ) {
        const along = source.read();
        if (along < 0) return along;
        row = rows[row + along];
        if (row <= 0) return row < 0 ? ~row : INVALID;
      }
    },
  };
}
