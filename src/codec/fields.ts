// The numbers in headers, descriptors and packets: bytes, little-endian words and varints. See "Terms" in docs/format.md.

/** Appends a number of `size` bytes, at most 4. */
export function addNumber(bytes: number[], value: number, size: number): number[] {
  for (let place = 0; place < size; place++) bytes.push((value >>> (8 * place)) & 0xff);
  return bytes;
}

/** Reads fields in turn. A field that runs past the end, or is too large, reads as 0 and sets `fault`. */
export class Fields {
  fault: 'too short' | 'too large' | undefined;
  private readonly end: number;

  constructor(
    private readonly bytes: Uint8Array,
    /** Of the next field. */
    public offset = 0,
    end = bytes.length,
  ) {
    this.end = Math.min(end, bytes.length);
  }

  byte(): number {
    if (this.offset < this.end) return this.bytes[this.offset++];
    this.fault ??= 'too short';
    return 0;
  }

  /** A number of `size` bytes, at most 4. */
  number(size: number): number {
    let value = 0;
    for (let place = 0; place < size; place++) value |= this.byte() << (8 * place);
    return value >>> 0;
  }

  varint(): number {
    for (let value = 0, scale = 1; Number.isSafeInteger(scale); scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128 && Number.isSafeInteger(value)) return value;
    }
    this.fault ??= 'too large';
    return 0;
  }
}
