// The kernel's memory, and who may use it when.
//
// All streams of a thread share one WebAssembly memory, laid out as a stack: the module's own data, the lookups of the
// channels in use, then whatever the running job has reserved. A job is one synchronous call of `runJob`. It loads its
// inputs, calls the kernel, and copies its results out; when it returns, its memory is free for the next. Anything
// that points into the memory is a `Region`, which names its job, so a use after that job's end throws.
import { copyBytes, copyRange } from '../platform/bytes.js';
import { pooled } from '../platform/pool.js';
import { type Address, instantiateKernel, type Kernel } from './module.js';

/** Something in the kernel's memory. `Job.addressOf` gives its address for as long as it is there. */
export interface Region {
  readonly job: Job;
  readonly address: Address;
}

/** Lookups that stay loaded from one job to the next. */
export interface Resident {
  /** Loads them. This is called again if they had to make room for others. */
  install(job: Job): void;
  /** Points the kernel at them, when a job follows one that used others. */
  select?(kernel: Kernel): void;
}

const PAGE = 2 ** 16;
/** Kernels read and write whole words and tokens past the ends of their buffers. */
const SLACK = 320;
/** For up to so many numbers, a loop is quicker than a call of `set` or `fill`. */
const FEW = 64;
/** Past this address, all lookups are dropped before more are loaded. */
const MOST_RESIDENT_BYTES = 2 ** 25;

let kernel: Kernel | undefined;
/** The memory, and two views of all of it. They are made anew when it grows. */
let buffer: ArrayBuffer;
let memory = new Uint8Array(0);
let numbers: Uint32Array;
let running: Job | undefined;
let installed = new WeakSet<Resident>();
/** The address after the installed lookups, or 0 if there are none. */
let residentsEnd = 0;
let selected: Resident | undefined;

/** The next start of a cache line. */
function aligned(address: number): Address {
  return Math.ceil(address / 64) * 64;
}

export class Job {
  constructor(
    private readonly instance: Kernel,
    /** The first free address. */
    public top: Address,
  ) {}

  get kernel(): Kernel {
    if (running !== this) throw new Error('a kernel job was used while it was not running');
    return this.instance;
  }

  addressOf({ job, address }: Region): Address {
    if (job !== this || running !== this) throw new Error('kernel memory was used outside the job that holds it');
    return address;
  }

  /** The bytes hold whatever an earlier job left. */
  reserve(byteCount: number): Address {
    const { top: address, kernel: instance } = this;
    this.top = aligned(address + byteCount + SLACK);
    if (this.top > memory.length) {
      const missing = this.top - instance.memory.buffer.byteLength;
      if (missing > 0) instance.memory.grow(Math.ceil(missing / PAGE));
      buffer = instance.memory.buffer;
      memory = new Uint8Array(buffer);
      numbers = new Uint32Array(buffer);
    }
    return address;
  }

  reserveZeros(byteCount: number): Address {
    const address = this.reserve(byteCount);
    if (byteCount > 4 * FEW) memory.fill(0, address, address + byteCount);
    else for (let offset = 0; offset < byteCount; offset += 4) numbers[(address + offset) >>> 2] = 0;
    return address;
  }

  load(bytes: Uint8Array, start = 0, end = bytes.length): Address {
    const address = this.reserve(end - start);
    copyRange(bytes, start, end, memory, address);
    return address;
  }

  loadArray({ buffer: source, byteOffset, byteLength }: ArrayBufferView): Address {
    return this.load(new Uint8Array(source, byteOffset, byteLength));
  }

  /** Loads 32-bit numbers. */
  loadNumbers(values: ArrayLike<number>): Address {
    const address = this.reserve(4 * values.length);
    numbers.set(values, address / 4);
    return address;
  }

  setByte(address: Address, value: number): void {
    memory[this.addressOf({ job: this, address })] = value;
  }

  /** The 32-bit number at this index of an array. */
  numberAt(address: Address, index: number): number {
    return numbers[this.addressOf({ job: this, address }) / 4 + index];
  }

  /** A pooled copy of 32-bit numbers. */
  copyNumbers(address: Address, count: number): Uint32Array {
    const copy = pooled(Uint32Array, count);
    const start = this.addressOf({ job: this, address });
    if (count > FEW) copy.set(new Uint32Array(buffer, start, count));
    else for (let index = 0; index < count; index++) copy[index] = numbers[(start >>> 2) + index];
    return copy;
  }

  /** A window on the memory, valid until the next `reserve` or `load`. */
  view(address: Address, byteCount: number): Uint8Array {
    return new Uint8Array(buffer, this.addressOf({ job: this, address }), byteCount);
  }

  /** A copy for use inside the package; see `pooled`. */
  copyPooled(address: Address, byteCount: number): Uint8Array {
    const copy = pooled(Uint8Array, byteCount);
    copyRange(memory, this.addressOf({ job: this, address }), address + byteCount, copy, 0);
    return copy;
  }

  /** A copy that the caller owns, in a buffer that nothing else shares. */
  copyOut(address: Address, byteCount: number): Uint8Array {
    return copyBytes(memory, this.addressOf({ job: this, address }), address + byteCount);
  }
}

function install(resident: Resident): void {
  if (residentsEnd > MOST_RESIDENT_BYTES) {
    installed = new WeakSet();
    residentsEnd = 0;
  }
  residentsEnd = runJob(undefined, (job) => {
    resident.install(job);
    return job.top;
  });
  installed.add(resident);
}

/** Runs `work` with these lookups loaded. A job may run another on the same lookups or on none, and waits meanwhile. */
export function runJob<Result>(resident: Resident | undefined, work: (job: Job) => Result): Result {
  kernel ??= instantiateKernel();
  if (resident && selected !== resident) {
    if (running) throw new Error('a kernel job cannot run one on another channel');
    selected = undefined;
    if (!installed.has(resident)) install(resident);
    resident.select?.(kernel);
    selected = resident;
  }
  const outer = running;
  running = new Job(kernel, outer?.top ?? (residentsEnd || aligned(kernel.firstFree.value + SLACK)));
  try {
    return work(running);
  } finally {
    running = outer;
  }
}
