// What a worker thread runs: the codec's two pure functions, one block at a time. threads.ts is the other side.
import { type ChannelDescription, getChannel } from '../channel/channel.js';
import { provideWords } from '../codebook/english/words.js';
import { type BlockTask, encodeBlock } from '../framing/blocks/encode-block.js';
import type { Frame } from '../framing/blocks/types/block.js';
import { decodeBlock } from '../framing/blocks/types/dispatch.js';
import { kernelChannelOf } from '../kernel/channel.js';
import type { EncodeOptions } from '../link/options.js';
import { resolveWriting } from '../link/resolve.js';
import { serve } from '../platform/serve.js';

export interface WorkerSetup {
  /** A decoder needs none. */
  readonly options?: EncodeOptions;
  /** For the English codebook. */
  readonly words?: string | undefined;
}

export interface FrameTask {
  readonly frame: Frame;
  readonly channel: ChannelDescription;
}

/** Only a buffer that holds nothing else may be moved; a small array may be part of a pool. */
function movable(array: ArrayBufferView): ArrayBuffer[] {
  return array.byteOffset === 0 && array.byteLength > 2 ** 16 ? [array.buffer as ArrayBuffer] : [];
}

serve(({ options, words }: WorkerSetup) => {
  if (words) provideWords(words);
  const plan = resolveWriting(options);
  return (task: BlockTask | FrameTask) => {
    if ('frame' in task) {
      const plain = decodeBlock(task.frame, kernelChannelOf(getChannel(task.channel)), undefined);
      return [plain, movable(plain)];
    }
    const blocks = encodeBlock(task, plan.inner ?? plan);
    return [blocks, blocks.flatMap(({ frame }) => movable(frame.bytes))];
  };
});
