// `lopsided build`: builds a code for files or a weight table, and prints it, draws it or saves it as a codebook.

import { type Channel, getChannel, getLetters, pairCostsOf } from '../../channel/channel.js';
import { hasState } from '../../channel/graph.js';
import { draftCodebook, finishCodebook } from '../../codebook/build.js';
import { formatCodebook, refuseState } from '../../codebook/codebook.js';
import { buildEnglish } from '../../codebook/english/build.js';
import { refuseOption } from '../../errors.js';
import { MAX_SYMBOLS } from '../../limits.js';
import { baselinesFor, heaviestFirst } from '../../pictures/built-code.js';
import { drawTree } from '../../pictures/tree.js';
import { gapOf, type Solution } from '../../solver/core/solution.js';
import { checkModel, MODELS } from '../../symbols/models.js';
import { showText } from '../../text/display.js';
import { showGap, showNumber } from '../../text/numbers.js';
import { defineCommand } from '../command-line.js';
import {
  formatCertificate,
  formatCodeAsCsv,
  formatCodeAsJson,
  showCodewords,
  showStages,
  showSummary,
} from '../display/code.js';
import { Inputs } from '../io/input.js';
import { ReportOutputs, reportFlagOf } from '../io/output.js';
import { note, warn } from '../io/system.js';
import { type Alphabet, countFiles, englishAlphabet, loadWeightTable, numberedLabels } from './build/alphabet.js';
import { readSolver, type Solver } from './build/solver.js';
import { FLAGS, isLanguage, readChannel, readModel, readNumber } from './flags.js';

/** A codebook that is ready to be written. */
interface Saved {
  readonly text: string;
  /** What it holds, for people. */
  readonly contents: string;
  readonly solutions: readonly Solution[];
}

/** The escape needs a codeword too, so a codebook is a code of its own. */
async function makeCodebook(alphabet: Alphabet, channel: Channel, solver: Solver, isTable: boolean): Promise<Saved> {
  const { model, symbols } = alphabet;
  const weights = symbols.map(({ token, value, weight }) => [value ?? token, weight] as const);
  // Drafted as words, a table's weights of 1 would be taken for words seen once, and their bytes made symbols.
  const draft = draftCodebook(weights, { channel, symbols: isTable && model !== 'values' ? 'bytes' : model });
  const solution = await solver.solve(draft.weights, channel.costs);
  const cut = symbols.length > MAX_SYMBOLS ? '; that is the limit, so the lightest symbols will be spelled out' : '';
  return {
    text: formatCodebook(finishCodebook({ ...draft, model }, solution.tree)),
    contents: `${showNumber(draft.tokens.length + 1)} codewords, one of them the escape${cut}`,
    solutions: [solution],
  };
}

async function makeEnglish(channel: Channel, solver: Solver): Promise<Saved> {
  const { codebook, solutions } = await buildEnglish(channel, solver.solve);
  const contents = `English, in ${solutions.length} codes chosen by context`;
  return { text: formatCodebook(codebook), contents, solutions };
}

type SourceFlags = Partial<Record<'weights' | 'count' | 'columns' | 'symbols' | 'output', string>>;

function checkSource({ weights, count, columns, symbols }: SourceFlags, files: readonly string[]): void {
  if (isLanguage(weights) && weights !== 'english') {
    refuseOption(`${weights} is a learned codebook; rebuild it with "lopsided train --from ${weights}"`);
  }
  if (weights && files.length > 0) refuseOption('give FILEs or --weights, not both');
  if (count && (weights || files.length > 0)) refuseOption('--count takes the place of FILEs and --weights');
  if (columns && !weights) refuseOption(`--columns goes with "--weights ${files[0] ?? 'TABLE'}"`);
  if ((count || isLanguage(weights)) && (columns || symbols)) {
    const source = count ? '--count' : '--weights english';
    refuseOption(`${source} has its own symbols, so it takes no --${columns ? 'columns' : 'symbols'}`);
  }
}

type OutputFlags = SourceFlags &
  Partial<Record<'certificate' | 'max-length' | 'ordered' | 'csv' | 'json' | 'explain', unknown>>;

function checkOutputs(flags: OutputFlags): void {
  if (flags.csv && (flags.json || flags.explain))
    refuseOption(`give --csv or --${flags.json ? 'json' : 'explain'}, not both`);
  if (!flags.output) return;
  if (flags.certificate) refuseOption('give --certificate or -o, not both: a codebook is another code, with an escape');
  if (flags.ordered) refuseOption('give --ordered or -o, not both: the escape of a codebook has no place in the order');
  if (flags['max-length'] && isLanguage(flags.weights)) refuseOption('an English codebook takes no --max-length');
}

async function readAlphabet(inputs: Inputs, flags: SourceFlags, files: readonly string[]): Promise<Alphabet> {
  const { weights, columns, symbols, output } = flags;
  const count = readNumber('--count', flags.count);
  if (count !== undefined) return numberedLabels(count);
  if (isLanguage(weights)) return englishAlphabet();
  if (!weights) return countFiles(inputs, files, readModel(symbols) ?? 'bytes');
  const model = symbols ? checkModel(symbols, MODELS) : undefined;
  return loadWeightTable(inputs, weights, { model, columns, isForCodebook: Boolean(output) });
}

export const command = defineCommand({
  operands: '[FILE...]',
  description:
    'Build a code for the symbols of the FILEs, of standard input, or of a table of weights. Print it with its cost,\n' +
    "a proved lower bound and the cost of Huffman's code, or save it as a shared codebook.",
  flags: {
    weights: { value: 'TABLE', help: 'symbols and weights in CSV, columns, Markdown, JSON or Python; or "english"' },
    columns: { value: 'SYMBOL,WEIGHT', help: 'with --weights: the two columns to read, by name or by number from 1' },
    count: { value: 'N', help: 'N equally likely labels, such as keyboard hints' },
    channel: FLAGS.channel,
    symbols: { ...FLAGS.symbols, help: `${FLAGS.symbols.help}; with --weights, also values` },
    epsilon: FLAGS.epsilon,
    method: FLAGS.method,
    'work-limit': { value: 'STEPS', help: 'stop after this much work, with the best code so far' },
    exact: { help: 'find the optimum; Ctrl-C prints the best code so far' },
    'time-limit': { value: 'SECONDS', help: 'with --exact: stop after this long, with the best code so far' },
    'max-length': { value: 'N', help: 'no codeword has more than N letters' },
    ordered: { help: "codewords keep the order of the table's rows, or of the symbols' bytes" },
    certificate: { value: 'FILE', help: 'save the code with a proof of its bound, for "lopsided check"' },
    explain: { help: 'list the stages that ran' },
    json: FLAGS.json,
    csv: { help: 'print every symbol with its codeword as CSV, safe to open in a spreadsheet' },
    svg: { value: 'FILE', help: 'draw the code tree' },
    output: { ...FLAGS.output, value: 'CODEBOOK', help: 'save a codebook, with an escape for all other symbols' },
    force: FLAGS.force,
  },
  examples: [
    'lopsided build -c morse book.txt --explain',
    'lopsided build --weights letters.csv -c 1,2,5 --exact --svg tree.svg',
    'lopsided build --weights words.tsv --columns word,count',
    'lopsided build --count 40 -c keys.json --max-length 2 --csv',
    'lopsided build -c morse book.txt --certificate proof.json',
    'lopsided build --symbols words monday.log tuesday.log -o book.json',
  ],
  async run(values, files) {
    const inputs = new Inputs();
    checkSource(values, files);
    checkOutputs(values);
    const solver = readSolver(values);
    const outputs = new ReportOutputs([values.output, values.svg, values.certificate], reportFlagOf(values));
    const channel = (await readChannel(inputs, values.channel, getLetters)) ?? getChannel();
    const pairs = pairCostsOf(channel);
    if (values.output) refuseState(channel);
    if (hasState(channel) && !pairs) {
      const advice = 'encode builds its codes for binary, and then shapes the bits';
      refuseOption(`${channel.name} has state, so no one prefix code fits it; ${advice}`);
    }
    const alphabet = await readAlphabet(inputs, values, files);
    outputs.open(inputs, values.force);

    const symbols = values.ordered || values.count ? alphabet.symbols : heaviestFirst([...alphabet.symbols]);
    const weights = symbols.map(({ weight }) => weight);
    const solution = await solver.solve(weights, pairs ?? channel.costs);
    const isForLabels = Boolean(pairs ?? values.count);
    const built = { channel, symbols, solution, ...baselinesFor(weights, channel, isForLabels) };
    let saved: Saved | undefined;
    if (values.output) {
      saved = isLanguage(values.weights)
        ? await makeEnglish(channel, solver)
        : await makeCodebook({ ...alphabet, symbols }, channel, solver, Boolean(values.weights));
    }
    const parts = (): (string | undefined)[] => [
      saved ? undefined : showCodewords(built),
      values.explain && showStages(solution),
      showSummary(built),
      saved && `saved in ${showText(values.output ?? '')}: ${saved.contents}\n`,
    ];
    const forPrograms = values.json
      ? formatCodeAsJson(built, Boolean(values.explain))
      : values.csv && formatCodeAsCsv(built);
    const report = forPrograms ?? parts().filter(Boolean).join('\n');
    await outputs.save([
      saved?.text,
      values.svg && drawTree(built),
      solution.certificate && formatCertificate(solution.certificate),
    ]);
    await outputs.report(report);

    if (alphabet.hint) await note(showText(alphabet.hint));
    const unproved = [solution, ...(saved?.solutions ?? [])].find((each) => !each.proved);
    if (!unproved) return;
    const gap = gapOf(unproved);
    const bound = Number.isFinite(gap) ? `${showGap(gap)} at most` : 'unbounded';
    await warn(`${solver.whyUnproved(unproved)}; its gap is ${bound}`);
  },
});
