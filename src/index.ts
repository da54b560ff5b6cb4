// The entry `lopsided`, for Node. Whatever is exported here must keep working in every later release.
export { type Channel, type ChannelDescription, getChannel } from './channel/channel.js';
export { buildCodebook, type CodebookOptions } from './codebook/build.js';
export type { Codebook } from './codebook/codebook.js';
export { parseCodebook } from './codebook/parse.js';
export type { Damage, Repair } from './framing/plan.js';
export { decodeMessage, encodeMessage, type Message } from './link/messages.js';
export type { DecodeOptions, EncodeOptions, MessageOptions } from './link/options.js';
export { createNoise, type NoiseOptions } from './simulate/noise-stream.js';
export type { Simulation } from './simulate/report.js';
export { type SimulateOptions, simulate } from './simulate/simulate.js';
export * from './solver/index.js';
export { createReceiver, createSender } from './stream/message-streams.js';
export { decode, encode } from './stream/one-shot.js';
export { type Counter, countSymbols, createCounter, createTokenizer } from './stream/stages.js';
export type { Decoder, Encoder, StreamOptions } from './stream/transforms.js';
export { createDecoder, createEncoder, createSymbolDecoder, createSymbolEncoder } from './stream/transforms.js';
