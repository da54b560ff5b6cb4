// The entry `lopsided/web`, for browsers and other engines without Node's APIs. It writes the same bytes as Node.
export { type Channel, type ChannelDescription, getChannel } from './channel/channel.js';
export { buildCodebook, type CodebookOptions } from './codebook/build.js';
export type { Codebook } from './codebook/codebook.js';
export { parseCodebook } from './codebook/parse.js';
export type { Damage, Repair } from './framing/plan.js';
export { decodeMessage, encodeMessage, type Message } from './link/messages.js';
export type { DecodeOptions, EncodeOptions, MessageOptions } from './link/options.js';
export * from './solver/index.js';
export { decode, encode } from './stream/one-shot.js';
export { DecoderStream, EncoderStream } from './stream/web-streams.js';
