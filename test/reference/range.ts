import { check } from './bytes.js';

interface Context {
  chance: number;
  seen: number;
}

function adapt(context: Context, bit: number): void {
  const rate = Math.floor(65536 / (context.seen + 2));
  if (bit) context.chance += Math.floor(((4095 - context.chance) * rate) / 65536);
  else context.chance -= Math.floor((context.chance * rate) / 65536);
  context.seen = Math.min(context.seen + 1, 30);
}

function readField(width: number, bitAt: (node: number) => number): number {
  let node = 1;
  for (let index = 0; index < width; index++) node = 2 * node + bitAt(node);
  return node - 2 ** width;
}

/** Contexts are known by name, and made when first used. */
export class RangeDecoder {
  private readonly table: Uint8Array;
  private readonly contexts = new Map<string, Context>();
  private offset = 0;
  private low = 0;
  private high = 2 ** 32 - 1;
  private window = 0;

  constructor(table: Uint8Array) {
    this.table = table;
    for (let index = 0; index < 4; index++) this.window = this.window * 256 + this.nextByte();
  }

  bit(name: string): number {
    const context = this.context(name);
    const middle = this.low + Math.floor((this.high - this.low) / 4096) * context.chance;
    const bit = this.window <= middle ? 1 : 0;
    if (bit) this.high = middle;
    else this.low = middle + 1;
    adapt(context, bit);
    while (this.low >>> 24 === this.high >>> 24) {
      this.low = (this.low % 2 ** 24) * 256;
      this.high = (this.high % 2 ** 24) * 256 + 255;
      this.window = (this.window % 2 ** 24) * 256 + this.nextByte();
    }
    return bit;
  }

  field(name: string, width: number): number {
    return readField(width, (node) => this.bit(`${name} ${node}`));
  }

  count(name: string): number {
    const width = this.field(name, 5);
    if (width === 0) return 0;
    let value = 1;
    for (let index = width - 2; index >= 0; index--) value = 2 * value + this.bit(`${name} extra ${index}`);
    return value;
  }

  byteAfter(previous: number): number {
    return readField(8, (node) => {
      const name = `after ${previous} ${node}`;
      if (this.contexts.has(name)) return this.bit(name);
      const general = this.context(`general ${node}`);
      this.contexts.set(name, { chance: general.chance, seen: 2 });
      const bit = this.bit(name);
      adapt(general, bit);
      return bit;
    });
  }

  private context(name: string): Context {
    const context = this.contexts.get(name) ?? { chance: 2048, seen: 0 };
    this.contexts.set(name, context);
    return context;
  }

  private nextByte(): number {
    check(this.offset < this.table.length + 3, 'the table ends too soon');
    return this.table[this.offset++] ?? 0;
  }
}
