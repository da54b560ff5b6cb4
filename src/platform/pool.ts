// Small typed arrays for use inside the package, cut from a shared slab.

/** An ArrayBuffer takes about a microsecond to make and to free, which is most of the time of a small call. */
const SLAB_BYTES = 2 ** 15;
let slab: ArrayBuffer | undefined;
let slabUsed = 0;

interface ArrayType<Array> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Array;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Array;
}

/**
 * As `new type(length)`, but small arrays are cut from one ArrayBuffer, which is freed when all of them are. So they
 * must never reach a user, and their `buffer` must never be transferred, or read beyond their own part.
 */
export function pooled<Array>(type: ArrayType<Array>, length: number): Array {
  const size = 8 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 8);
  if (size > SLAB_BYTES / 8) return new type(length);
  if (!slab || slabUsed + size > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  slabUsed += size;
  return new type(slab, slabUsed - size, length);
}
