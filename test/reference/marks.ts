import { crc32 } from 'node:zlib';
import { at, toLittleEndian } from './bytes.js';
import type { Channel } from './channel.js';

export const VERSION = 1;

function digits({ costs }: Channel, bytes: readonly number[]): number[] {
  const cheapestFirst = [...costs.keys()].sort((left, right) => at(costs, left) - at(costs, right) || left - right);
  return bytes.flatMap((byte) => Array.from({ length: 8 }, (_, bit) => at(cheapestFirst, (byte >> bit) & 1)));
}

export function preamble(channel: Channel): number[] {
  const nameCheck = toLittleEndian(crc32(channel.name), 2);
  return [0, channel.costs.length - 1, ...digits(channel, [0x4c, 0x6f, VERSION, ...nameCheck])];
}

export function syncMark(channel: Channel): number[] {
  return digits(channel, [0xd0, 0xa4]);
}
