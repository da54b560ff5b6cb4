import { check } from './bytes.js';

/** A prefix-free set of sequences of small numbers, each with a value. */
export class Trie {
  private readonly children: (Trie | undefined)[] = [];
  private value: number | undefined;

  /** Each sequence gets its place in the list as its value. */
  static of(sequences: readonly Iterable<number>[]): Trie {
    const root = new Trie();
    for (const [value, sequence] of sequences.entries()) {
      let node = root;
      for (const step of sequence) {
        check(node.value === undefined, 'not prefix-free');
        const child = node.children[step] ?? new Trie();
        node.children[step] = child;
        node = child;
      }
      check(node.value === undefined && node.children.length === 0, 'not prefix-free');
      node.value = value;
    }
    return root;
  }

  read(next: () => number): number {
    let node: Trie = this;
    while (node.value === undefined) {
      const child = node.children[next()];
      check(child, 'no such letter or codeword');
      node = child;
    }
    return node.value;
  }
}
