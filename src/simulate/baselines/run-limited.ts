import type { Channel } from '../../channel/channel.js';

/** A fixed-rate code of disk and tape drives: `bits` of data take `cells` of track. */
export interface StandardCode {
  readonly name: string;
  readonly bits: number;
  readonly cells: number;
  /** Both are strings of 0 and 1. The last few bits are dropped if they do not fill a word of the code. */
  write(bits: string): string;
}

/** Of two words that both fit, the one listed first is taken. */
function byTable(words: string): StandardCode['write'] {
  const table = new Map(words.split(' ').map((pair) => pair.split(':') as [string, string]));
  const word = new RegExp([...table.keys()].join('|'), 'gy');
  return (bits) => (bits.match(word) ?? []).map((found) => table.get(found)).join('');
}

/** MFM puts a clock cell before each bit, and sets it only between two zeros. */
function writeMfm(bits: string): string {
  return Array.from(bits, (bit, index) => (bit === '0' && bits[index - 1] !== '1' ? '1' : '0') + bit).join('');
}

const GCR =
  '0000:11001 0001:11011 0010:10010 0011:10011 0100:11101 0101:10101 0110:10110 0111:10111 ' +
  '1000:11010 1001:01001 1010:01010 1011:01011 1100:11110 1101:01101 1110:01110 1111:01111';
const ONE_SEVEN = '0000:101000 0001:100000 1000:001000 1001:010000 00:101 01:100 10:001 11:010';
const TWO_SEVEN = '10:0100 11:1000 000:000100 010:100100 011:001000 0010:00100100 0011:00001000';

/** EFM is no baseline for (2,10): it also controls DC content, which this channel does not ask for. */
const STANDARDS = new Map<string, StandardCode>([
  ['rll:0,2', { name: 'GCR', bits: 4, cells: 5, write: byTable(GCR) }],
  ['rll:1,3', { name: 'MFM', bits: 1, cells: 2, write: writeMfm }],
  ['rll:1,7', { name: 'standard (1,7)', bits: 2, cells: 3, write: byTable(ONE_SEVEN) }],
  ['rll:2,7', { name: 'standard (2,7)', bits: 1, cells: 2, write: byTable(TWO_SEVEN) }],
]);

export function standardCodeOf({ name }: Channel): StandardCode | undefined {
  return STANDARDS.get(name);
}

export function cellsFor({ bits, cells }: StandardCode, bitCount: number): number {
  return Math.ceil(bitCount / bits) * cells;
}
