// The plain path: streams laid end to end, frame after frame, until the first fault. recovery/ is the other path.

import { Future } from '../../codec/codec.js';
import type { Input } from '../../codec/input.js';
import { type ErrorPlace, placed } from '../../errors.js';
import type { KernelChannel } from '../../kernel/channel.js';
import { LetterReader } from '../../medium/text.js';
import type { DecodeContext, Host, Parsing } from '../framing.js';
import { disorder, readCodeTable, readHeader, readSync, wrongBlocks } from './frames.js';
import { chainChecksum, payloadLength } from './header.js';
import { StreamOpener } from './opening.js';
import type { Frame, ReceivedTable } from './types/block.js';
import { decodeBlock } from './types/dispatch.js';

/** Decodes a frame on this thread, once whatever it needs is loaded. */
export function* decodeHere(frame: Frame, kernelChannel: KernelChannel, context: DecodeContext): Parsing<Uint8Array> {
  const loading = context.hooks.load?.(frame, kernelChannel);
  if (loading) yield* new Future(loading).wait();
  return decodeBlock(frame, kernelChannel, context.settings.shared);
}

function* deliver(frame: Frame, kernelChannel: KernelChannel, context: DecodeContext, place: ErrorPlace): Parsing {
  const promise = context.hooks.offload?.run({ frame, kernelChannel });
  if (promise) yield new Future(promise.catch((error) => Promise.reject(placed(error, place))));
  else yield yield* decodeHere(frame, kernelChannel, context);
}

/** Reads from the first sync mark to the end of the stream. */
function* readFrames(input: Input, letters: LetterReader, context: DecodeContext): Parsing {
  const { observe } = context.hooks;
  let latestTable: ReceivedTable | undefined;
  for (let position = 0, chain = 0; ; context.blockCount++) {
    const place = context.placeOf(input);
    try {
      const damage = yield* readSync(letters);
      if (damage) throw damage;
      const header = yield* readHeader(letters);
      if (header.type === 'end') {
        observe?.({ letters, offset: place.offset, header });
        letters.close();
        if (header.position !== position) throw disorder(header.position, position);
        if (header.checksum !== chain) throw wrongBlocks();
        return;
      }
      latestTable = (yield* readCodeTable(letters, header)) ?? latestTable;
      const table = latestTable?.codeName === header.codeName ? latestTable : undefined;
      const frame = { header, table, payload: yield* letters.take(payloadLength(header)) };
      const isWanted = observe?.({ letters, offset: place.offset, header, frame }) ?? true;
      if (header.position !== position) throw disorder(header.position, position);
      context.claim(header.plainBytes, place);
      position += header.plainBytes;
      chain = chainChecksum(chain, header.checksum);
      if (isWanted) yield* deliver(frame, letters.kernelChannel, context, place);
    } catch (error) {
      throw placed(error, place);
    }
  }
}

/** `isInner` says that these streams came out of a wrapper, and so can hold no other. */
export function* readStreams(input: Input, context: DecodeContext, isInner = false): Parsing {
  const opener = new StreamOpener(input, context, isInner);
  const fail = (error: Error): never => {
    throw error;
  };
  const host: Host = { parse: (inner) => readStreams(inner, context, true), fault: fail, lose: fail };
  for (let opened = yield* opener.next(); opened; opened = yield* opener.next()) {
    input.unmark();
    yield* opened instanceof LetterReader ? readFrames(input, opened, context) : opened(host);
  }
}
