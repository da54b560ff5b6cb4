// The entry `lopsided/english`: a codebook for short English messages that needs no training and no file.
import { type ChannelDescription, getChannel } from '../../channel/channel.js';
import { builtInCodebook } from '../built-in.js';
import type { Codebook } from '../codebook.js';

/**
 * The built-in English codebook for a channel, `telegraph` by default. It is lossless on any bytes, and the same in
 * every release. For a channel that has none, `lopsided build --weights english` saves one, which `parseCodebook` reads.
 *
 * @example
 * const options = { codebook: english('morse'), bare: true };
 * const letters = encode('All is well.', { ...options, format: 'text' });
 * const plain = decode(letters, options);
 */
export function english(channel?: ChannelDescription): Codebook {
  return builtInCodebook('english', getChannel(channel));
}
