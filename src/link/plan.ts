// A writer's options, and the checked settings that are made of them.
import { type Channel, getChannel } from '../channel/channel.js';
import { checkChoice, checkWhole, refuseOption } from '../errors.js';
import type { Format } from '../framing/blocks/marks.js';
import { MAX_BLOCK_BYTES } from '../limits.js';
import { checkEpsilon } from '../solver/options.js';
import { checkModel, MODELS, type Model } from '../symbols/models.js';
import { type CommonOptions, type CommonSettings, checkCommonOptions } from './options.js';

export const EFFORTS = ['fast', 'good', 'best'] as const;
export type Effort = (typeof EFFORTS)[number];

export interface WriterOptions extends CommonOptions {
  /** `packed` (the default) holds the letters as bits; `text` spells them. */
  readonly format?: Format;
  /** How bytes are cut into symbols: `bytes` by default, or as the codebook was trained. */
  readonly symbols?: Model;
  /** `fast` (the default) uses `symbols` alone. `good` and `best` give each block the cheapest model, or brotli. */
  readonly effort?: Effort;
  /** Each block's code costs at most 1 + epsilon times the optimum; 0.01 by default. */
  readonly epsilon?: number;
  /** Plain bytes in a block: 1 MiB by default, 16 MiB at most. */
  readonly blockSize?: number;
}

export interface EncoderSettings extends CommonSettings {
  readonly channel: Channel;
  readonly format: Format;
  readonly model: Model;
  readonly effort: Effort;
  readonly epsilon: number;
  readonly blockSize: number;
}

export function checkEncodeOptions(options: WriterOptions): EncoderSettings {
  const { channel = getChannel(), shared, isBare } = checkCommonOptions(options);
  const { format = 'packed', symbols = shared?.model, effort = 'fast', blockSize = 2 ** 20 } = options;
  checkChoice('format', format, ['packed', 'text']);
  checkChoice('effort', effort, EFFORTS);
  if (isBare && effort !== 'fast')
    refuseOption(`a bare message is its codebook's codewords, so effort ${effort} has no choice`);
  const model = checkModel(symbols, MODELS);
  if (shared && model !== shared.model) refuseOption(`the codebook's symbols are ${shared.model}, not ${model}`);
  checkWhole('the block size', blockSize, 1, MAX_BLOCK_BYTES);
  return { channel, shared, isBare, format, model, effort, epsilon: checkEpsilon(options.epsilon), blockSize };
}
