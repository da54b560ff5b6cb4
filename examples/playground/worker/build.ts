// The job behind Build: a weight table and letter costs in, our code and Huffman's out.
import { hasState } from '../../../src/channel/graph.js';
import { formatCertificate } from '../../../src/cli/display/code.js';
import { checkWhole, LopsidedError } from '../../../src/errors.js';
import { type BuiltCode, baselinesFor, heaviestFirst } from '../../../src/pictures/built-code.js';
import { encodeUtf8 } from '../../../src/platform/bytes.js';
import { certify } from '../../../src/solver/certify/certify.js';
import type { CodeTree } from '../../../src/solver/core/tree.js';
import { solveWithin } from '../../../src/solver/dispatch.js';
import { huffmanTree } from '../../../src/solver/exact/huffman.js';
import type { BuildCodeOptions } from '../../../src/solver/options.js';
import { readWeightTable, type WeightTable } from '../../../src/weights/weight-table.js';
import { blame, FieldError, type Progress } from '../jobs.js';
import { readChannel } from './link.js';
import { printCommand, shellWord } from './shell.js';

/** The fields of the form, as typed. */
export interface BuildRequest {
  readonly weights: string;
  readonly columns: string;
  readonly costs: string;
  readonly cap: string;
  readonly ordered: boolean;
  readonly certified: boolean;
}

export interface Built extends BuiltCode {
  readonly huffman: CodeTree;
  readonly constraints: Pick<BuildCodeOptions, 'maxLength' | 'ordered'>;
  /** The file for `lopsided check`; or why there is none, though one was asked for. */
  readonly certificate?: string;
  readonly whyUncertified?: string;
  /** What the reader of the table skipped or assumed. */
  readonly notes: readonly string[];
  readonly command: string;
}

/** Where the reader's refusal names the command's flag, the page has a field. */
function readTable({ weights, columns }: BuildRequest): WeightTable {
  try {
    return readWeightTable(encodeUtf8(weights), { columns: columns || undefined });
  } catch (error) {
    if (!(error instanceof LopsidedError)) throw error;
    const message = error.message
      .replace(/choose with --columns SYMBOL,WEIGHT$/, 'name the two to read here, such as 1,3')
      .replace(/^--columns takes/, 'this takes');
    throw new FieldError(message === error.message ? 'weights' : 'columns', message);
  }
}

function constraintsOf({ cap, ordered }: BuildRequest): Built['constraints'] {
  if (cap === '') return { ordered };
  if (!/^\d+$/.test(cap)) throw new FieldError('cap', 'give a whole number of letters, or nothing');
  return { maxLength: blame('cap', () => checkWhole('the cap', Number(cap), 1, 2 ** 31)), ordered };
}

type Solved = Pick<Built, 'solution' | 'certificate' | 'whyUncertified'>;

/** The search for a certificate builds its own code, so that is the one to show. */
async function solve(
  weights: number[],
  costs: readonly number[],
  options: Built['constraints'],
  certified: boolean,
): Promise<Solved> {
  const plainly = (): Solved['solution'] =>
    blame(options.maxLength ? 'cap' : 'weights', () => solveWithin(weights, costs, options));
  if (!certified) return { solution: plainly() };
  try {
    const { certificate, ...solution } = await certify(weights, costs, options);
    return { solution, certificate: formatCertificate(certificate) };
  } catch (error) {
    if (!(error instanceof LopsidedError)) throw error;
    return { solution: plainly(), whyUncertified: error.message.replace(/; allow a larger.*/, '') };
  }
}

function commandFor({ weights, columns, costs, cap, ordered }: BuildRequest, { certificate }: Solved): string {
  const flags = [
    columns && `--columns ${shellWord(columns)}`,
    `-c ${shellWord(costs)}`,
    cap && `--max-length ${cap}`,
    ordered && '--ordered',
    certificate && '--certificate certificate.json',
  ];
  return `${printCommand(weights)} | lopsided build --weights - ${flags.filter(Boolean).join(' ')}`;
}

export async function buildJob(request: BuildRequest, _progress: Progress): Promise<Built> {
  const table = readTable(request);
  const channel = readChannel('costs', request.costs);
  if (hasState(channel)) {
    throw new FieldError('costs', 'this channel has state, so its letters have no fixed costs; try it under Send');
  }
  const constraints = constraintsOf(request);
  const rows = table.symbols.map((value, index) => ({
    token: encodeUtf8(String(value)),
    weight: table.weights[index],
  }));
  const symbols = request.ordered ? rows : heaviestFirst(rows);
  const weights = symbols.map(({ weight }) => weight);
  const solved = await solve(weights, channel.costs, constraints, request.certified);
  return {
    channel,
    symbols,
    ...solved,
    ...baselinesFor(weights, channel, false),
    huffman: huffmanTree(weights, channel.costs),
    constraints,
    notes: table.notes,
    command: commandFor(request, solved),
  };
}
