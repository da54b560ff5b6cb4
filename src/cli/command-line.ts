// How a command declares its flags, and the parser and the help text that follow from the declaration.

import { type ParseArgsConfig, parseArgs } from 'node:util';
import { refuseOption } from '../errors.js';
import { quote } from '../text/display.js';
import { didYouMean, hintForFlag, NOT_GZIP_C, withCommas } from './hints.js';

interface Flag {
  readonly short?: string;
  /** What the help calls its value. A flag without one is a switch. */
  readonly value?: string;
  readonly help: string;
}

/** The flags that were given: the text of each that has a value, and true for each switch. */
export type Values<Flags> = {
  readonly [Name in keyof Flags]?: Flags[Name] extends { value: string } ? string : true;
};

/** What a file in commands/ exports, as `command`. */
export interface Command<Flags extends Record<string, Flag> = Record<string, Flag>> {
  readonly operands: '' | '[FILE]' | '[FILE...]' | 'CODEBOOK';
  readonly description: string;
  readonly flags: Flags;
  readonly examples: readonly string[];
  /** Sets `process.exitCode` if it must fail without an error. */
  run(values: Values<Flags>, files: readonly string[]): Promise<void>;
}

/** Ties the types of a command's values to its flags. */
export function defineCommand<Flags extends Record<string, Flag>>(command: Command<Flags>): Command<Flags> {
  return command;
}

const HELP: Flag = { short: 'h', help: 'show this help' };

export function helpFor(name: string, { operands, description, flags, examples }: Command): string {
  const rows = Object.entries({ ...flags, help: HELP }).map(([long, { short, value, help }]) => [
    `  ${short ? `-${short},` : '   '} --${long} ${value ?? ''}`,
    help,
  ]);
  const width = Math.max(...rows.map(([left]) => left.length)) + 2;
  return [
    `Usage: lopsided ${name} [OPTIONS] ${operands}`.trimEnd(),
    description,
    `Options:\n${rows.map(([left, help]) => left.padEnd(width) + help).join('\n')}`,
    `Examples:\n${examples.map((example) => `  ${example}\n`).join('')}`,
  ].join('\n\n');
}

/** One flag as `parseArgs` found it, in `args[index]`. An inline value was in the same argument. */
interface FlagToken {
  readonly index: number;
  readonly name: string;
  readonly rawName: string;
  readonly value?: string;
  readonly inlineValue?: boolean;
}

/** Whether the word after a flag is the next flag, not its value. Channels such as `-a=1,b=2` begin with a dash too. */
function isFlagLike(word: string, isChannel: boolean): boolean {
  if (/^--$|^--?[a-z][a-z-]*$|^--[a-z][a-z-]*=[^,]*$/.test(word)) return true;
  return !isChannel && /^--[a-z][a-z-]*=|^-[a-zA-Z]($|[=\d])/.test(word);
}

/** One cost, which may have its letter before it and a comma on either side; or a comma alone. */
const PART_OF_COSTS = /^,?([^=-]+=)?\d[\d.]*,?$|^,$/;

/** Refuses a value that is absent, or is surely not what was meant. Taken as typed, most would name an output file. */
function checkValue({ index, name, rawName, value, inlineValue }: FlagToken, flag: Flag, args: string[]): void {
  const isChannel = name === 'channel';
  if (!value || (!inlineValue && isFlagLike(value, isChannel))) {
    refuseOption(`${rawName} needs a value: ${flag.value}${rawName === '-c' ? `. ${NOT_GZIP_C}` : ''}`);
  }
  if (value === '=' || (inlineValue && !rawName.startsWith('--') && value.startsWith('='))) {
    refuseOption(`${rawName} takes its value without "="; ${didYouMean(`${rawName} ${value.slice(1) || flag.value}`)}`);
  }
  if (!isChannel || /,./.test(value)) return;
  // Without quotes, the shell makes an argument of each cost in `-c 1 1 2`.
  const words = [value, ...args.slice(index + (inlineValue ? 1 : 2))];
  const end = words.findIndex((word) => !PART_OF_COSTS.test(word));
  const costs = end < 0 ? words : words.slice(0, end);
  if (costs.length > 1) refuseOption(`costs are one word; ${didYouMean(`${rawName} ${withCommas(costs.join(' '))}`)}`);
}

function checkFlag(token: FlagToken, command: string, flags: ReadonlyMap<string, Flag>, args: string[]): void {
  const { index, name, rawName, value } = token;
  const names = [...flags.keys()];
  // Read as short flags, `-force` would be `-f -o rce`.
  const [, word] = /^-([a-z][a-z-]{2,})(=|$)/.exec(args[index]) ?? [];
  const long = word && names.find((each) => each.startsWith(word));
  if (long) refuseOption(`unknown option ${quote(`-${word}`)}; ${didYouMean(`--${long}`)}`);
  const flag =
    flags.get(name) ?? refuseOption(`unknown option ${quote(rawName)}; ${hintForFlag(rawName, command, names)}`);
  if (flag.value) checkValue(token, flag, args);
  else if (value !== undefined) refuseOption(`${rawName} takes no value`);
}

function checkOperands(files: readonly string[], operands: Command['operands']): void {
  const most = { '': 0, '[FILE]': 1, CODEBOOK: 1, '[FILE...]': Number.POSITIVE_INFINITY }[operands];
  if (files.length <= most) return;
  // Word processors turn the hyphens of a pasted flag into a dash.
  const pasted = files.find((file) => /^[\u2010-\u2015\u2212]/.test(file));
  if (pasted) refuseOption(`unexpected argument ${quote(pasted)}; type a flag with plain hyphens`);
  refuseOption(`unexpected argument ${quote(files[most])}${most > 0 ? '; give one FILE, and -o for the output' : ''}`);
}

type CommandLine = { values: Values<Record<string, Flag>>; files: string[] };

/** The values and files of a command line, or undefined if it asks for help. */
export function parseCommandLine(name: string, command: Command, args: string[]): CommandLine | undefined {
  const flags = new Map(Object.entries({ ...command.flags, help: HELP }));
  const options: ParseArgsConfig['options'] = {};
  for (const [long, { short, value }] of flags)
    options[long] = { type: value ? 'string' : 'boolean', ...(short && { short }) };
  // Strict parsing would refuse the same things, in words meant for programmers.
  const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true });
  if (values.help) return undefined;
  for (const token of tokens) if (token.kind === 'option') checkFlag(token, name, flags, args);
  checkOperands(positionals, command.operands);
  return { values: values as CommandLine['values'], files: positionals };
}
