// This folder is written from docs/format.md alone and shares nothing with src/, so that it tests the document too.

export function check(condition: unknown, complaint: string): asserts condition {
  if (!condition) throw new Error(complaint);
}

/** The item at an index that must exist. */
export function at<Item>(items: ArrayLike<Item>, index: number): Item {
  const item = items[index];
  check(item !== undefined, 'read past the end');
  return item;
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

export function join(parts: readonly Uint8Array[]): Uint8Array {
  return new Uint8Array(Buffer.concat(parts));
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function startsWith(input: Uint8Array, offset: number, prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => input[offset + index] === byte);
}

export function toLittleEndian(value: number, size: number): number[] {
  return Array.from({ length: size }, (_, index) => Math.floor(value / 256 ** index) % 256);
}

export function fromLittleEndian(bytes: ArrayLike<number>): number {
  return Array.from(bytes).reduceRight((value, byte) => value * 256 + byte, 0);
}

export function word32(value: number): number[] {
  return toLittleEndian(value, 4);
}

/** Takes any size, so that tests can write varints that a decoder must refuse. */
export function varint(value: number | bigint): number[] {
  const whole = BigInt(value);
  return whole < 128n ? [Number(whole)] : [Number(whole % 128n) + 128, ...varint(whole / 128n)];
}

export class ByteReader {
  readonly input: Uint8Array;
  offset = 0;

  constructor(input: Uint8Array) {
    this.input = input;
  }

  get done(): boolean {
    return this.offset === this.input.length;
  }

  byte(): number {
    return at(this.input, this.offset++);
  }

  bytes(count: number): number[] {
    return Array.from({ length: count }, () => this.byte());
  }

  word32(): number {
    return fromLittleEndian(this.bytes(4));
  }

  varint(): number {
    let value = 0;
    for (let index = 0; index < 8; index++) {
      const byte = this.byte();
      value += (byte % 128) * 128 ** index;
      check(value < 2 ** 53, 'a varint is too large');
      if (byte < 128) return value;
    }
    throw new Error('a varint is too long');
  }
}
