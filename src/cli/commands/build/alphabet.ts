// The weighted symbols that a code is built for, from a weight table, counted in files, built in, or just numbered.

import { tokenOfSymbol } from '../../../codebook/check.js';
import { englishWeights } from '../../../codebook/english/build.js';
import { checkWhole, LopsidedError, resultOrError } from '../../../errors.js';
import { Tally, tokenEndIn } from '../../../kernel/tokens.js';
import { byBytes, type WeightedSymbol } from '../../../pictures/built-code.js';
import { MAX_TOKEN_LENGTH, type Model } from '../../../symbols/models.js';
import type { SymbolValue } from '../../../symbols/values.js';
import { quote, showText } from '../../../text/display.js';
import { type Inputs, inputName } from '../../io/input.js';
import { withProgress } from '../../io/progress.js';
import { note } from '../../io/system.js';

/** The symbols to be coded, and the model that cuts text into them. */
export interface Alphabet {
  readonly model: Model;
  /** In their own order: that of a table's rows, of their numbers, or else of their bytes. */
  readonly symbols: readonly WeightedSymbol[];
  /** What the user may have meant instead, to be shown after the report. */
  readonly hint?: string;
}

interface TableOptions {
  /** By default, the simplest model that fits the symbols. */
  readonly model: Model | undefined;
  /** "SYMBOL,WEIGHT", as typed. */
  readonly columns: string | undefined;
  /** A codebook limits the length of its symbols. */
  readonly isForCodebook: boolean;
}

const MOST_NOTES = 10;
const MOST_LABELS = 2 ** 20;
const SAMPLE_BYTES = 2 ** 16;

/** Whether a file that starts with `sample` reads as a weight table. */
async function looksLikeTable(path: string, sample: Buffer): Promise<boolean> {
  if (/\.[ct]sv$/i.test(path)) return true;
  // Prose and binary data have few digits, and need not wait for the table reader to load.
  const digits = sample.filter((byte) => byte >= 0x30 && byte <= 0x39).length;
  if (digits < sample.length / 50) return false;
  const wholeLines = sample.length < SAMPLE_BYTES ? sample : sample.subarray(0, sample.lastIndexOf('\n') + 1);
  const { readWeightTable } = await import('../../../weights/weight-table.js');
  const table = resultOrError(() => readWeightTable(wholeLines));
  return !(table instanceof LopsidedError) && table.symbols.length > 1;
}

/** No path is standard input. A weight table is counted like any file, since it may be meant as data, but with a hint. */
export async function countFiles(inputs: Inputs, paths: readonly string[], model: Model): Promise<Alphabet> {
  const [first = '-', ...others] = paths;
  const tally = new Tally(model);
  let sample = Buffer.alloc(0);
  for (const path of [first, ...others]) {
    for await (const chunk of withProgress(inputs.open(path))) {
      sample = Buffer.concat([sample, chunk.subarray(0, SAMPLE_BYTES - sample.length)]);
      tally.write(chunk);
    }
    tally.end();
  }
  const symbols = tally.entries().map(([token, weight]) => ({ token, weight }));
  if (symbols.length === 0) throw new LopsidedError('INVALID_INPUT', 'the input is empty, so there is nothing to code');
  const isTable = others.length === 0 && (await looksLikeTable(first, sample));
  const hint = `counted the ${model} of ${inputName(first)}; to read it as a table, use "--weights ${first}"`;
  return { model, symbols: byBytes(symbols), hint: isTable ? hint : undefined };
}

function modelFitting(symbols: readonly WeightedSymbol[]): Model {
  const fits = (model: Model): boolean => symbols.every(({ token }) => tokenEndIn(model)(token, 0) === token.length);
  return (['bytes', 'chars'] as const).find(fits) ?? 'words';
}

/** Notes on what was assumed go to standard error. */
export async function loadWeightTable(inputs: Inputs, path: string, options: TableOptions): Promise<Alphabet> {
  const { model, columns, isForCodebook } = options;
  const { readWeightTable } = await import('../../../weights/weight-table.js');
  const table = await inputs.parse(path, (bytes) => {
    const read = readWeightTable(bytes, { columns });
    const isLong = (symbol: SymbolValue): boolean =>
      (tokenOfSymbol(symbol, model ?? 'bytes')?.length ?? 0) > MAX_TOKEN_LENGTH;
    const long = isForCodebook ? read.symbols.findIndex(isLong) : -1;
    if (long < 0) return read;
    const problem = `${quote(String(read.symbols[long]))} passes a codebook's limit of ${MAX_TOKEN_LENGTH} bytes`;
    throw new LopsidedError('LIMIT_EXCEEDED', `line ${read.lines[long]}: the symbol ${problem}`);
  });
  const notes = table.notes.slice(0, MOST_NOTES);
  if (table.notes.length > MOST_NOTES) notes.push(`and ${table.notes.length - MOST_NOTES} more`);
  for (const remark of notes) await note(`${showText(inputName(path))}: ${remark}`);
  const symbols = table.symbols.map((value, index) => ({
    token: Buffer.from(String(value)),
    value: model === 'values' ? value : String(value),
    weight: table.weights[index],
  }));
  return { model: model ?? modelFitting(symbols), symbols };
}

/** Equally likely symbols, numbered from 1. */
export function numberedLabels(count: number): Alphabet {
  const symbols = Array.from({ length: checkWhole('--count', count, 1, MOST_LABELS) }, (_, index) => {
    return { token: Buffer.from(String(index + 1)), value: index + 1, weight: 1 };
  });
  return { model: 'values', symbols };
}

/** The English codebook has a code for each context. These are the weights of a typical one. */
export function englishAlphabet(): Alphabet {
  return { model: 'words', symbols: byBytes(englishWeights().map(([token, weight]) => ({ token, weight }))) };
}
