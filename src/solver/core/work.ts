// The work limit, and computations that can be paused. The limit is checked between pieces of work, so it can be
// passed by one piece: a few million units on ordinary alphabets.

/** Milliseconds between the pauses in which timers and signals get their turn. */
const SLICE = 10;

/** A computation that pauses often, so that a caller may let other things run, or stop it through its `Work`. */
export type Task<Result> = Generator<void, Result, void>;

/** Counts units of work, each a few arithmetic operations, so that a limit gives the same result on any machine. */
export class Work {
  done = 0;

  constructor(public limit: number = Number.POSITIVE_INFINITY) {}

  spend(units: number): void {
    this.done += units;
  }

  get left(): number {
    return this.limit - this.done;
  }

  get exhausted(): boolean {
    return this.done >= this.limit;
  }
}

export function runToEnd<Result>(task: Task<Result>): Result {
  for (;;) {
    const next = task.next();
    if (next.done) return next.value;
  }
}

/** Runs a task in slices, while the condition holds. Gives its result if it ends. */
export async function runWhile<Result>(task: Task<Result>, condition: () => boolean): Promise<Result | undefined> {
  for (let pause = Date.now() + SLICE; condition(); ) {
    const next = task.next();
    if (next.done) return next.value;
    if (Date.now() < pause) continue;
    await new Promise((resolve) => setTimeout(resolve));
    pause = Date.now() + SLICE;
  }
  return undefined;
}
