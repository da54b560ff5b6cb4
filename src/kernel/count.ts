import { type Address, kernel } from './module.js';
import { copyOut, load, reserve } from './workspace.js';

/** A sequence of symbol numbers in the workspace. */
export interface Symbols {
  readonly address: Address;
  readonly count: number;
  /** Bytes for each. */
  readonly width: number;
}

export function loadSymbols(numbers: Uint8Array | Uint32Array): Symbols {
  return { address: load(numbers), count: numbers.length, width: numbers.BYTES_PER_ELEMENT };
}

/** How often each number below `symbolCount` occurs. */
export function countSymbols({ address, count, width }: Symbols, symbolCount: number): Uint32Array {
  const counts = reserve(4 * symbolCount);
  if (width === 1) kernel.countBytes(address, count, counts);
  else kernel.countNumbers(address, count, counts, symbolCount);
  return new Uint32Array(copyOut(counts, 4 * symbolCount).buffer);
}
