// Keeps the memory of a long run flat.

/** Memory is looked at whenever this many more bytes have gone in or out. */
const CHECK_EVERY_BYTES = 2 ** 20;
const MOST_GARBAGE_BYTES = 6 * 2 ** 20;

type Collect = (options?: { type: 'minor' }) => void;

async function loadCollector(): Promise<Collect> {
  const [{ setFlagsFromString }, { runInNewContext }] = await Promise.all([import('node:v8'), import('node:vm')]);
  setFlagsFromString('--semi-space-growth-factor=1');
  // Freed buffers must stop being counted at once.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc');
}

function bytesInUse(): number {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Left alone, V8 collects garbage ever less often as a run goes on, and memory creeps up with the input's length. */
export class MemoryLimiter {
  private unchecked = 0;
  private live = 0;
  /** Loaded late, since a short run needs none. */
  private collect: Collect | undefined;

  /** Counts bytes that went in or out, and collects garbage if too much has gathered. */
  async count(byteCount: number): Promise<void> {
    this.unchecked += byteCount;
    if (this.unchecked < CHECK_EVERY_BYTES) return;
    this.unchecked = 0;
    this.collect ??= await loadCollector();
    if (bytesInUse() < this.live + MOST_GARBAGE_BYTES) return;
    this.collect({ type: 'minor' });
    if (bytesInUse() < this.live + MOST_GARBAGE_BYTES / 2) return;
    this.collect();
    this.live = bytesInUse();
  }
}
