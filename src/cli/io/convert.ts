// Runs a file of any length through a codec, in flat memory and with a line of progress.

import { type Codec, type Pause, pump } from '../../codec/codec.js';
import type { InputFile } from './input.js';
import { MemoryLimiter } from './memory.js';
import type { OutputFile } from './output.js';
import { withProgress } from './progress.js';

const NOWHERE: Omit<OutputFile, 'commit'> = { isTerminal: false, write: () => Promise.resolve() };

/** Returns the number of bytes written. Each piece is out before the next is made. */
export async function convertFile(input: InputFile, codec: Codec, output = NOWHERE): Promise<number> {
  const memory = new MemoryLimiter();
  let written = 0;
  const send = (pieces: Iterable<Uint8Array | Pause>): Promise<void> =>
    pump(pieces, async (piece) => {
      await output.write(piece);
      await memory.count(piece.length);
      written += piece.length;
    });
  const isBusy = (): boolean => codec.pending !== undefined;
  // Progress would garble output that goes to the same screen.
  const chunks = output.isTerminal ? input.chunks(isBusy) : withProgress(input, isBusy);
  try {
    for (;;) {
      const reading = chunks.next();
      // What other threads finish must not wait for a pipe that has gone quiet.
      while (codec.pending && !(await Promise.race([reading, codec.pending])))
        await send(codec.write(new Uint8Array(0)));
      const { done, value: chunk } = await reading;
      if (done) break;
      await send(codec.write(chunk));
      await memory.count(chunk.length);
    }
  } finally {
    // Closing waits for a read that is under way, which an error must not do.
    await Promise.race([chunks.return(undefined), new Promise((resolve) => setImmediate(resolve))]);
  }
  await send(codec.end());
  return written;
}
