// What every writer and reader looks like from outside, and how one hands work to other threads.
//
// A codec does its work as its output is drawn from a generator. That is all the backpressure there is: a caller
// that stops drawing stops the work. Where a codec must wait for another thread it yields a `Pause`, and the caller
// draws on once that has settled. A codec that was given nothing to wait for never pauses.

/** Never rejects: a failure is thrown by the generator when it is next drawn from. */
export type Pause = Promise<void>;

/** A caller must draw all pieces before its next call. They belong to it, and its chunk is not kept after that. */
export interface Codec<Chunk = Uint8Array, Piece = Uint8Array> {
  write(chunk: Chunk): Iterable<Piece | Pause>;
  /** Gives all the output that the chunks so far can give. */
  flush?(): Iterable<Piece | Pause>;
  end(): Iterable<Piece | Pause>;
  /** Set while other threads work on earlier chunks. Once it settles, writing an empty chunk gives their output. */
  readonly pending?: Pause | undefined;
}

/** A codec whose input is the output of another. */
export function chain<Piece>(first: Codec, second: Codec<Uint8Array, Piece>): Codec<Uint8Array, Piece> {
  function* through(pieces: Iterable<Uint8Array | Pause> = []): Generator<Piece | Pause> {
    for (const piece of pieces) yield* isPause(piece) ? [piece] : second.write(piece);
  }
  return {
    get pending() {
      return first.pending ?? second.pending;
    },
    write: (chunk) => through(first.write(chunk)),
    *flush() {
      yield* through(first.flush?.());
      yield* second.flush?.() ?? [];
    },
    *end() {
      yield* through(first.end());
      yield* second.end();
    },
  };
}

export function isPause(piece: unknown): piece is Pause {
  return piece instanceof Promise;
}

/** The pieces of a codec that has no other thread to wait for. */
export function* withoutPauses<Piece>(pieces: Iterable<Piece | Pause>): Generator<Piece> {
  for (const piece of pieces) {
    if (isPause(piece)) throw new Error('a synchronous call was asked to wait');
    yield piece;
  }
}

/** Every piece of output for one whole input. */
export function* convert(codec: Codec, input: Uint8Array): Generator<Uint8Array> {
  yield* withoutPauses(codec.write(input));
  yield* withoutPauses(codec.end());
}

/** Draws all the pieces, and hands each to `put` before the next is made. */
export async function pump<Piece>(pieces: Iterable<Piece | Pause>, put: (piece: Piece) => unknown): Promise<void> {
  for (const piece of pieces) await (isPause(piece) ? piece : put(piece));
}

/** A way to run tasks on other threads. */
export interface Offload<Task, Result> {
  /** How many tasks may be under way at once. */
  readonly depth: number;
  /** Undefined if the task is better done here. Nothing in the task is read after the call. */
  run(task: Task): Promise<Result> | undefined;
}

/** The result of a promise, for a generator to wait on. */
export class Future<Result> {
  readonly pause: Pause;
  private outcome: PromiseSettledResult<Result> | undefined;

  constructor(promise: Promise<Result>) {
    this.pause = Promise.allSettled([promise]).then(([outcome]) => {
      this.outcome = outcome;
    });
  }

  get isSettled(): boolean {
    return this.outcome !== undefined;
  }

  *wait(): Generator<Pause, Result> {
    while (!this.outcome) yield this.pause;
    if (this.outcome.status === 'rejected') throw this.outcome.reason;
    return this.outcome.value;
  }
}

/** Tasks that other threads have. Their results are taken in the order in which the tasks were given. */
export class OrderedQueue<Result> {
  private readonly away: Future<Result>[] = [];

  /** Settles when the oldest task does. */
  get pending(): Pause | undefined {
    return this.away[0]?.pause;
  }

  add(future: Future<Result>): void {
    this.away.push(future);
  }

  /** Gives the results that are back, and waits for more until at most `most` tasks are still away. */
  *take(most: number): Generator<Result | Pause> {
    while (this.away.length > most || this.away[0]?.isSettled) yield yield* this.away.splice(0, 1)[0].wait();
  }
}
