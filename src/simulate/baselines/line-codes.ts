// Line codes: the fixed-rate codes of disks, links and DNA storage. Those of the plain RLL channels are here in full,
// so that their signal can be drawn. Of the others we know only the published rate, and say so.
import type { Channel } from '../../channel/channel.js';
import type { LineCodeName, PricedCode } from '../report.js';

/** Both are strings of 0 and 1. The last few bits are dropped if they do not fill a word of the code. */
type CellWriter = (bits: string) => string;

/** `bits` of data take `cells` of track, or bases. */
export interface LineCode {
  readonly name: LineCodeName;
  readonly title: string;
  readonly bits: number;
  readonly cells: number;
  /** Absent if only the rate is known. */
  readonly write?: CellWriter;
  readonly mismatch?: string;
}

/** Of two words that both fit, the one listed first is taken. */
function byTable(words: string): CellWriter {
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

const STANDARDS: Readonly<Record<string, Omit<LineCode, 'name'>>> = {
  'rll:0,2': { title: 'GCR', bits: 4, cells: 5, write: byTable(GCR) },
  'rll:1,3': { title: 'MFM', bits: 1, cells: 2, write: writeMfm },
  'rll:1,7': { title: 'standard (1,7)', bits: 2, cells: 3, write: byTable(ONE_SEVEN) },
  'rll:2,7': { title: 'standard (2,7)', bits: 1, cells: 2, write: byTable(TWO_SEVEN) },
};

function publishedCodesOf(name: string): LineCode[] {
  // EFM is no baseline for plain (2,10): it also holds the running sum down, which that channel does not ask for.
  if (name.startsWith('rll:2,10,')) {
    const mismatch = 'keeps the running sum small, but not within a stated bound';
    return [
      { name: 'efm', title: 'EFM', bits: 8, cells: 17, mismatch },
      { name: 'efm-plus', title: 'EFMPlus', bits: 8, cells: 16, mismatch },
    ];
  }
  if (name === 'rll:0,4,3') return [{ name: '8b10b', title: '8b/10b', bits: 8, cells: 10 }];
  if (!name.startsWith('dna:')) return [];
  const differences = [
    !/^dna:1(,|$)/.test(name) && 'never repeats a base, which is stricter than this channel',
    name.includes(',') && 'sets no bound on G and C',
  ];
  const mismatch = differences.filter(Boolean).join('; it ');
  return [{ name: 'goldman', title: "Goldman's code", bits: Math.log2(3), cells: 1, mismatch }];
}

export function lineCodesOf({ name, capacity }: Channel): LineCode[] {
  if (Object.hasOwn(STANDARDS, name)) return [{ name: 'standard-rll', ...STANDARDS[name] }];
  // A code whose rate is above the capacity cannot be keeping the constraint. The margin is for rounding.
  return publishedCodesOf(name).filter(({ bits, cells }) => bits / cells <= capacity + 1e-6);
}

export function cellsFor({ bits, cells }: LineCode, bitCount: number): number {
  return Math.ceil(bitCount / bits) * cells;
}

/** The cells of these bytes, as a string of 0 and 1; undefined if only the code's rate is known. */
export function cellsOf(code: LineCode, bytes: Uint8Array): string | undefined {
  // The codes look a few bits ahead, so zeros follow the last byte.
  const bits = [...bytes, 0].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  return code.write?.(bits).slice(0, cellsFor(code, 8 * bytes.length));
}

/** The code on the bytes as they are, and after a binary Huffman code. */
export function priceLineCode(code: LineCode, plainBits: number, huffmanBits: number): PricedCode[] {
  const { name, title, bits, cells, write, mismatch } = code;
  const rate = Number.isInteger(bits) ? `${bits}/${cells}` : 'log2 3 at best';
  const published = write ? {} : { publishedRate: bits / cells, ...(mismatch && { mismatch }) };
  const description = `${title}, ${write ? '' : 'published '}rate ${rate}`;
  const huffman = { name: `huffman-${name}`, description: `Huffman, then ${title}` } as const;
  return [
    { name, description, cost: cellsFor(code, plainBits), header: 'none', ...published },
    { ...huffman, cost: cellsFor(code, huffmanBits), header: 'uncounted', ...published },
  ];
}
