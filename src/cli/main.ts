#!/usr/bin/env node
// The `lopsided` command: picks a command by its name, runs it, and turns a failure into one line and an exit status.
// Each command is a file in commands/. They reach files only through io/, and display/ words their reports.

import { type LopsidedError, refuseOption } from '../errors.js';
import { quote, showText } from '../text/display.js';
import { type Command, helpFor, parseCommandLine } from './command-line.js';
import { showColumns } from './display/columns.js';
import { hintForCommand } from './hints.js';
import { print, printError } from './io/system.js';

/** The build puts in the version from package.json. */
declare const PACKAGE_VERSION: string;

/** A command's code is loaded only when it runs. */
const COMMANDS = new Map<string, [summary: string, load: () => Promise<{ command: unknown }>]>([
  ['send', ['send each line as a checked message', () => import('./commands/send.js')]],
  ['receive', ['print such messages, mended if need be', () => import('./commands/receive.js')]],
  ['encode', ['turn bytes into the letters of a channel', () => import('./commands/encode.js')]],
  ['decode', ['turn them back, verified', () => import('./commands/decode.js')]],
  [
    'build',
    ['print a code for files or a table of weights, or save it as a codebook', () => import('./commands/build.js')],
  ],
  ['simulate', ['compare the cost with the standard codes, and try noise', () => import('./commands/simulate.js')]],
  ['inspect', ['list and verify the blocks of a stream', () => import('./commands/inspect.js')]],
  ['channels', ['list the channels', () => import('./commands/channels.js')]],
  ['playground', ['write a web page on which to try all this', () => import('./commands/playground.js')]],
]);

const HELP_WORDS = ['--help', '-h', 'help'];

function overview(): string {
  const rows = Array.from(COMMANDS, ([name, [summary]]) => [`  ${name}`, summary]);
  return `Usage: lopsided COMMAND [OPTIONS] [FILE]

Send data over channels whose letters cost unequal amounts.

Commands:
${showColumns(rows, 'll')}
Examples:
  echo "We are safe." | lopsided send | lopsided receive
  lopsided encode -c morse book.txt | lopsided decode
  lopsided simulate -c rll:2,7 disk.img
  lopsided encode --help
  lopsided --version

Exit status: 0, 1 for bad data or I/O, 2 for bad usage.
`;
}

async function main(words: string[]): Promise<void> {
  const [name, ...args] = words;
  if (words.length === 0) {
    process.exitCode = 2;
    return printError(overview());
  }
  // Before a file, -v is gzip's `--verbose`.
  if (['--version', '-V'].includes(name) || (name === '-v' && args.length === 0)) return print(`${PACKAGE_VERSION}\n`);
  if (HELP_WORDS.includes(name)) {
    const topic = args.find((word) => !HELP_WORDS.includes(word));
    return topic === undefined ? print(overview()) : main([topic, '--help']);
  }
  const [, load] =
    COMMANDS.get(name) ??
    refuseOption(`unknown command ${quote(name)}; ${hintForCommand(words, [...COMMANDS.keys()])}`);
  const command = (await load()).command as Command;
  const line = parseCommandLine(name, command, args);
  return line ? command.run(line.values, line.files) : print(helpFor(name, command));
}

/** Errors are recognised by name, since each bundle of the command has its own copy of their classes. */
function fail(error: Error): Promise<void> | undefined {
  if (error.name === 'ClosedPipe') return undefined;
  const code = error.name === 'LopsidedError' ? (error as LopsidedError).code : undefined;
  const isUsage = code === 'INVALID_OPTION' || code === 'INVALID_CHANNEL';
  process.exitCode = isUsage ? 2 : 1;
  return printError(`lopsided: ${showText(error.message)}${code && !isUsage ? ` [${code}]` : ''}\n`);
}

main(process.argv.slice(2)).catch(fail);
