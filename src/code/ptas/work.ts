/** Counts steps, each a few arithmetic operations, so that a limit gives the same result on any machine. */
export class Work {
  steps = 0;
  readonly limit: number;

  constructor(limit: number = Number.POSITIVE_INFINITY) {
    this.limit = limit;
  }

  spend(steps: number): void {
    this.steps += steps;
  }

  get exhausted(): boolean {
    return this.steps >= this.limit;
  }
}
