// A worker's side of the pool in threads.ts.
import { parentPort } from 'node:worker_threads';
import { LopsidedError } from '../errors.js';

/** `prepare` turns a set-up into the function that runs its tasks, and names the buffers to move. */
export function serve<Setup, Task>(
  prepare: (setup: Setup) => (task: Task) => [result: unknown, buffers: ArrayBuffer[]],
): void {
  let run: ReturnType<typeof prepare>;
  parentPort?.on('message', ({ setup, task }: { setup: Setup | undefined; task: Task }) => {
    try {
      if (setup) run = prepare(setup);
      const [result, buffers] = run(task);
      parentPort?.postMessage({ result }, buffers);
    } catch (error) {
      const code = error instanceof LopsidedError ? error.code : undefined;
      parentPort?.postMessage({ code, message: (error as Error).message });
    }
  });
  // The first message only says that this worker runs.
  parentPort?.postMessage({});
}
