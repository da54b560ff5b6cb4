// All streams share the kernels' memory. That is safe because nothing in it outlives one synchronous job: a job
// begins here, copies its results out, and only then lets other code run.
import { type Address, kernel } from './module.js';

const PAGE = 2 ** 16;
/** Kernels read and write whole words and tokens past the ends of their buffers. */
const SLACK = 320;
const BASE = kernel.firstFree.value + SLACK;

let memory = new Uint8Array(kernel.memory.buffer);
let top = BASE;
let residentEnd = BASE;
let resident: (() => void) | undefined;

/** Frees all that the last job held. What `install` loads stays for as long as jobs pass the same function. */
export function beginJob(install = resident): void {
  if (install !== resident) {
    top = BASE;
    resident = undefined;
    install?.();
    resident = install;
    residentEnd = top;
  }
  top = residentEnd;
}

export function reserve(byteCount: number): Address {
  const address = top;
  top = Math.ceil((address + byteCount + SLACK) / 64) * 64;
  if (top > memory.length) {
    kernel.memory.grow(Math.ceil((top - memory.length) / PAGE));
    memory = new Uint8Array(kernel.memory.buffer);
  }
  return address;
}

export function load({ buffer, byteOffset, byteLength }: ArrayBufferView): Address {
  const address = reserve(byteLength);
  memory.set(new Uint8Array(buffer, byteOffset, byteLength), address);
  return address;
}

/** A window on the memory, valid until the next `reserve` or `load`. */
export function view(address: Address, byteCount: number): Uint8Array {
  return memory.subarray(address, address + byteCount);
}

/** A copy that the caller owns, in a buffer that nothing else shares. */
export function copyOut(address: Address, byteCount: number): Buffer {
  const copy = Buffer.allocUnsafeSlow(byteCount);
  copy.set(view(address, byteCount));
  return copy;
}
