// The line of progress that a long run shows on a terminal.

import { showBytes } from '../../text/numbers.js';
import type { InputFile } from './input.js';
import { isTerminal, printError, STANDARD_ERROR } from './system.js';
import { runSignalHandlers } from './temporary-file.js';

const FIRST_MILLISECONDS = 500;
const EVERY_MILLISECONDS = 200;
const CLEAR_LINE = '\r\x1b[K';

/** The input's chunks. Once they have taken a while, a line on standard error, if that is a terminal, shows how far. */
export async function* withProgress(input: InputFile, isBusy?: () => boolean): AsyncGenerator<Uint8Array> {
  if (!isTerminal(STANDARD_ERROR)) return yield* input.chunks(isBusy);
  let started: number | undefined;
  let due = FIRST_MILLISECONDS;
  let done = 0;
  try {
    for await (const chunk of input.chunks(isBusy)) {
      started ??= Date.now();
      yield chunk;
      done += chunk.length;
      const elapsed = Date.now() - started;
      if (elapsed < due) continue;
      due = elapsed + EVERY_MILLISECONDS;
      const share = input.size ? ` of ${showBytes(input.size)} (${Math.floor((100 * done) / input.size)}%)` : '';
      // The cursor goes back to the start, so that a message overwrites the line rather than follows it.
      await printError(`${CLEAR_LINE}${showBytes(done)}${share}, ${showBytes((1000 * done) / elapsed)}/s\r`);
    }
  } finally {
    if (due > FIRST_MILLISECONDS) await printError(CLEAR_LINE);
  }
}

/** Runs work that pauses between its steps. On a terminal, the line shows the step, and anywhere Ctrl-C is heard there. */
export async function withSteps<Result>(work: Generator<string, Result>): Promise<Result> {
  const show = (text: string): Promise<void> | false =>
    isTerminal(STANDARD_ERROR) && printError(`${CLEAR_LINE}${text}\r`);
  try {
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      await show(step.value);
      await runSignalHandlers();
    }
  } finally {
    await show('');
  }
}
