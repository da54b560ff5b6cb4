// The built-in languages as users import them. The build gives each an entry of its own, which also imports its text.
import { type ChannelDescription, getStatelessChannel } from '../channel/channel.js';
import { builtInCodebook } from './built-in.js';
import { type Codebook, refuseStateOf } from './codebook.js';

function language(name: string): (channel?: ChannelDescription) => Codebook {
  return (channel = 'telegraph') => builtInCodebook(name, getStatelessChannel(channel, refuseStateOf));
}

/**
 * The built-in English codebook for a channel, `telegraph` by default. It is lossless on any bytes, and the same in
 * every release. For a channel that has none, `lopsided build --weights english` saves one, which `parseCodebook` reads.
 *
 * @example
 * const options = { codebook: english('morse'), bare: true };
 * const letters = encode('All is well.', { ...options, format: 'text' });
 * const plain = decode(letters, options);
 */
export const english = language('english');

/** The built-in German codebook for `binary`, `telegraph` (the default), `morse` or `cw`. */
export const german = language('german');
/** The built-in Spanish codebook for `binary`, `telegraph` (the default), `morse` or `cw`. */
export const spanish = language('spanish');
/** The built-in French codebook for `binary`, `telegraph` (the default), `morse` or `cw`. */
export const french = language('french');
/** The built-in Portuguese codebook for `binary`, `telegraph` (the default), `morse` or `cw`. */
export const portuguese = language('portuguese');
/** The built-in Russian codebook for `binary`, `telegraph` (the default), `morse` or `cw`. */
export const russian = language('russian');
/** The built-in Arabic codebook for `binary`, `telegraph` (the default), `morse` or `cw`. */
export const arabic = language('arabic');
/** The built-in Chinese codebook for `binary`, `telegraph` (the default), `morse` or `cw`. */
export const chinese = language('chinese');
/** The built-in Japanese codebook for `binary`, `telegraph` (the default), `morse` or `cw`. */
export const japanese = language('japanese');
