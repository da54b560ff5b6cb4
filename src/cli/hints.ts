// What a refused command line probably meant. Most slips are habits from gzip, xz and zstd, whose flags differ from
// ours. A hint only words an error: nothing is ever run on a guess.

import { existsSync } from 'node:fs';
import { closestName } from '../text/suggest.js';

/** gzip's -c is `--stdout`, and ours takes a value, so it swallows the file that follows it. */
export const NOT_GZIP_C = '-c names the channel; unlike gzip, lopsided writes to standard output without it';

/** Other tools' words and flags for what is a command here. */
const COMMAND_SYNONYMS: Record<string, string> = {
  encode: 'compress zip pack c e -z --compress --encode',
  decode: 'decompress uncompress unzip unpack extract cat d x -d -x --decompress --uncompress --decode --extract',
  inspect: 'list info test verify l t -l -t --list --info --test',
  build: 'train codebook --train',
  simulate: 'bench benchmark compare -b',
};

/** Other tools' flags, each with the advice to give, and the flag of ours that does the job where a command has it. */
const FOREIGN_FLAGS: readonly [flags: string, advice: string, ours?: string][] = [
  ['--stdout --to-stdout', 'leave it out: output goes to standard output unless you give -o'],
  ['-k --keep --rm', 'leave it out: the input is never removed'],
  [
    '-0 -1 -2 -3 -4 -5 -6 -7 -8 -9 --fast --best --extreme --ultra --level',
    'there are no compression levels',
    'effort',
  ],
  ['-r --recursive', 'for a folder, pipe tar into "lopsided encode"'],
  ['-S --suffix -n -N --name --no-name', 'a stream holds no file name, and only -o names the output'],
  ['-q --quiet --silent', 'leave it out: only warnings and errors are printed'],
  ['-i --in --input --file', 'give the input FILE without a flag'],
  ['-v --verbose', '"lopsided inspect" describes a stream', 'stats'],
  ['-V --version', 'use "lopsided --version"'],
  ['-D --dict --dictionary', 'this command takes no codebook', 'codebook'],
  ['-y --yes --overwrite', 'this command writes no file', 'force'],
  ['--cost --costs --letters', 'this command takes no channel', 'channel'],
];

export function didYouMean(text: string | undefined): string | undefined {
  return text && `did you mean "${text}"?`;
}

function commandFor(word: string): string | undefined {
  return Object.keys(COMMAND_SYNONYMS).find((name) => COMMAND_SYNONYMS[name].split(' ').includes(word));
}

function foreignFlag(word: string): (typeof FOREIGN_FLAGS)[number] | undefined {
  return FOREIGN_FLAGS.find(([flags]) => flags.split(' ').includes(word));
}

export function looksLikeFile(word: string): boolean {
  return /\.[a-z]\w*$|^[.\w-]*[\\/]\w[^=]*$/i.test(word) || existsSync(word);
}

/** The arguments without the flags that have no use here. Runs of gzip's switches, as in `-dck`, are taken apart. */
function withoutHabits(args: readonly string[]): { command: string | undefined; rest: string[] } {
  const words = args.flatMap((word) =>
    /^-[cdfklnqrtvz\d]{2,}$/.test(word) ? Array.from(word.slice(1), (letter) => `-${letter}`) : word,
  );
  const commandAt = (word: string, index: number): string | undefined =>
    index === 0 || word.startsWith('-') ? commandFor(word) : undefined;
  const rest = words.filter((word, index) => {
    const next = words[index + 1] ?? '-';
    if (word === '-c') return !next.startsWith('-') && (next.endsWith('.json') || !looksLikeFile(next));
    return !commandAt(word, index) && !foreignFlag(word);
  });
  return { command: words.map(commandAt).find(Boolean), rest };
}

/** For a command line whose first word is none of the commands. */
export function hintForCommand(args: readonly string[], commands: readonly string[]): string {
  const [first] = args;
  const suggest = (command: string, rest: readonly string[]): string => {
    const words = rest.map((word) => (/^[\w,.:=/@%+-]+$/.test(word) ? word : `'${word}'`));
    return `did you mean "${['lopsided', command, ...words].join(' ')}"?`;
  };
  const misplaced = args.findIndex((word) => commands.includes(word));
  if (misplaced >= 0) return `the command comes first: ${suggest(args[misplaced], args.toSpliced(misplaced, 1))}`;
  const { command, rest } = withoutHabits(args);
  if (command) return suggest(command, rest);
  if (first.startsWith('-') || looksLikeFile(first)) {
    const isEncoded = rest.some(
      (word, index) => word.endsWith('.lop') && !/^(-o|--output)/.test(rest[index - 1] ?? ''),
    );
    if (rest.some(looksLikeFile) || rest.length < args.length) return suggest(isEncoded ? 'decode' : 'encode', rest);
  }
  const near = closestName(first.toLowerCase(), first.startsWith('-') ? ['--help', '--version'] : commands);
  return didYouMean(near) ?? `the commands are ${commands.join(', ')}`;
}

/** For a flag that `command` lacks. `names` are the long names of those that it has. */
export function hintForFlag(typed: string, command: string, names: readonly string[]): string {
  const meant = commandFor(typed);
  if (meant) return meant === command ? `leave it out: "${command}" says it` : `use "lopsided ${meant}"`;
  const [, advice, ours] = foreignFlag(typed) ?? [];
  if (advice) return ours && names.includes(ours) ? `did you mean "--${ours}"?` : advice;
  const flags = names.map((name) => `--${name}`);
  const near = typed.startsWith('--') ? closestName(typed, flags) : flags.find((flag) => flag.startsWith(`-${typed}`));
  return didYouMean(near) ?? `see "lopsided ${command} --help"`;
}

/** Costs in the form that -c takes, from a list with other separators, in brackets, or in JSON. */
export function withCommas(costs: string): string {
  return costs
    .replace(/^\s*[[({](.*)[\])}]\s*$/s, '$1')
    .replace(/["']/g, '')
    .replace(/\s*=\s*|(?<=[^\d\s])\s*:\s*/g, '=')
    .split(/[\s,;:|]+|(?<=\d)\/(?=\d)/)
    .filter(Boolean)
    .join(',');
}
