import { crc32 } from 'node:zlib';
import { at, check } from './bytes.js';
import type { Channel } from './channel.js';
import type { Code } from './code.js';
import { LIMITS } from './limits.js';
import { RangeDecoder } from './range.js';
import { fineSteps } from './steps.js';
import { descend, pathTo, readTree } from './tree.js';

export const MODELS = ['bytes', 'chars', 'pairs', 'words', 'values'];

function readSingleBytes(decoder: RangeDecoder): Uint8Array[] {
  const tokens: Uint8Array[] = [];
  let history = 0;
  for (let byte = 0; byte < 256; byte++) {
    const bit = decoder.bit(`single ${history}`);
    if (bit) tokens.push(Uint8Array.of(byte));
    history = (2 * history + bit) % 4;
  }
  return tokens;
}

function readLongerToken(decoder: RangeDecoder, previous: Uint8Array): Uint8Array {
  const shared = decoder.field('shared', 8);
  check(shared <= previous.length, 'a token shares more bytes than there are');
  const token = [...previous.subarray(0, shared)];
  for (;;) {
    check(token.length < LIMITS.tokenBytes, 'a token is too long');
    const byte = decoder.byteAfter(token.at(-1) ?? 0);
    token.push(byte);
    if (token.length >= 2 && decoder.bit(`end ${byte}`)) return Uint8Array.from(token);
  }
}

function readTokens(decoder: RangeDecoder, blockBytes: number): Uint8Array[] {
  const room = Math.min(blockBytes, LIMITS.allTokenBytes);
  const tokens = readSingleBytes(decoder);
  const count = tokens.length + decoder.count('longer');
  check(count >= 1 && count <= LIMITS.symbols, 'too few or too many symbols');
  let size = tokens.length;
  let previous: Uint8Array = new Uint8Array(0);
  while (tokens.length < count && size <= room) {
    previous = readLongerToken(decoder, previous);
    tokens.push(previous);
    size += previous.length;
  }
  check(size <= room, 'the tokens have too many bytes');
  return tokens;
}

function readTiers(decoder: RangeDecoder, symbolCount: number): number[][] {
  const count = decoder.count('tiers') + 1;
  check(count <= symbolCount, 'more tiers than symbols');
  const tiers = Array.from({ length: count }, (): number[] => []);
  const width = Math.ceil(Math.log2(count));
  for (let symbol = 0; symbol < symbolCount; symbol++) at(tiers, decoder.field('tier', width)).push(symbol);
  for (const tier of tiers) check(tier.length > 0, 'a tier has no symbol');
  return tiers;
}

export function readTable(table: Uint8Array, channel: Channel, blockBytes: number): Code {
  const decoder = new RangeDecoder(table);
  const model = MODELS[decoder.field('model', 4)] ?? 'unknown';
  const tokens = readTokens(decoder, blockBytes);
  const { root, leaves } = readTree(decoder, readTiers(decoder, tokens.length), fineSteps(channel.costs));
  return {
    name: crc32(table),
    model,
    tokens,
    read: (next) => descend(root, next),
    codeword: (symbol) => pathTo(at(leaves, symbol)),
  };
}
