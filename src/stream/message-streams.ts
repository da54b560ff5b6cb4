// Both ends of a link for messages, as Node streams.
import { addAbortSignal, type Transform, type TransformCallback } from 'node:stream';
import { transform } from 'through2';
import { type Codec, type Pause, pump } from '../codec/codec.js';
import { bytesOf, type Data } from '../codec/data.js';
import type { LopsidedError } from '../errors.js';
import { MessageReceiver, MessageSender, type Reception } from '../link/message-pipes.js';
import type { Message } from '../link/messages.js';
import { type MessageOptions, readOptions } from '../link/options.js';
import { resolveMessages } from '../link/resolve.js';
import type { StreamOptions } from './codec-stream.js';

/** What a receiver gives for each message. */
export type Received = Message | { readonly error: LopsidedError };

function stageOf<Piece>(
  codec: Codec<Uint8Array, Piece>,
  options: StreamOptions,
  modes: { readonly writableObjectMode?: true; readonly readableObjectMode?: true },
  outputOf: (piece: Piece) => unknown,
): Transform {
  const { signal, highWaterMark } = readOptions(options, 'stream');
  const draw = (pieces: () => Iterable<Piece | Pause>, callback: TransformCallback): void => {
    const put = async (piece: Piece): Promise<void> => void stage.push(outputOf(piece));
    // The callback runs outside the promise, where an error that a listener throws would become a rejection.
    const finish = (error?: Error): void => process.nextTick(callback, error);
    (async () => pump(pieces(), put))().then(() => finish(), finish);
  };
  const stage = transform(
    { highWaterMark, ...modes },
    (chunk: Data, _encoding: BufferEncoding, callback: TransformCallback) =>
      draw(() => codec.write(bytesOf(chunk)), callback),
    (callback: TransformCallback) => draw(() => codec.end(), callback),
  ) as unknown as Transform;
  return signal ? addAbortSignal(signal, stage) : stage;
}

/**
 * A message in for each write, as a string or bytes; its letters out at once, with a line feed or a zero after them.
 *
 * @example
 * const sender = createSender({ codebook: english('cw'), format: 'text' });
 * sender.pipe(process.stdout);
 * sender.write('We are safe.');
 */
export function createSender(options: MessageOptions & StreamOptions = {}): Transform {
  return stageOf(new MessageSender(resolveMessages(options)), options, { writableObjectMode: true }, (bytes) => bytes);
}

/**
 * Bytes in; for each message, `{ data, repaired }` or `{ error }` out. A ruined message does not end the stream.
 *
 * @example
 * for await (const { data, error } of process.stdin.pipe(createReceiver({ format: 'text' }))) console.log(`${data ?? error}`);
 */
export function createReceiver(options: MessageOptions & StreamOptions = {}): Transform {
  const outputOf = (reception: Reception): Received =>
    'error' in reception ? { error: reception.error } : { data: reception.data, repaired: reception.repaired };
  return stageOf(new MessageReceiver(resolveMessages(options)), options, { readableObjectMode: true }, outputOf);
}
