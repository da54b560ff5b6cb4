import type { Codec } from '../format/codec.js';
import type { InputFile } from './input.js';
import type { OutputFile } from './output.js';
import { withProgress } from './progress.js';

/** Only runs that write more than this are worth the time that loading node:v8 takes. */
const LONG_RUN_BYTES = 2 ** 20;

/**
 * Buffers are freed when V8 collects its young objects. Left alone, it does that ever less often as a run goes on, and
 * memory creeps up with the length of the input.
 */
async function keepHeapSmall(): Promise<void> {
  (await import('node:v8')).setFlagsFromString('--semi-space-growth-factor=1');
}

/** Runs a file through a codec, and returns the number of bytes written. Each piece is out before the next is made. */
export async function pump(input: InputFile, codec: Codec, output: Omit<OutputFile, 'commit'>): Promise<number> {
  let written = 0;
  const send = async (pieces: Iterable<Uint8Array>): Promise<void> => {
    for (const piece of pieces) {
      await output.write(piece);
      if (written < LONG_RUN_BYTES && written + piece.length >= LONG_RUN_BYTES) await keepHeapSmall();
      written += piece.length;
    }
  };
  // Progress would garble output that goes to the same screen.
  for await (const chunk of output.isTerminal ? input.chunks() : withProgress(input)) await send(codec.write(chunk));
  await send(codec.end());
  return written;
}
