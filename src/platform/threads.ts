// A pool of worker threads that all streams of a process share, as zlib's streams share libuv's.
//
// A stream opens a session, with a set-up that its tasks have in common. A worker runs one task at a time, and is
// sent a session's set-up only when it turns to that session. Idle workers never keep the process alive.
// Where no worker can start, as under Node's permission model, tasks run on the calling thread.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { workerSource } from '#worker';
import { type ErrorCode, LopsidedError } from '../errors.js';

interface Request {
  readonly session: ThreadSession<unknown, unknown>;
  readonly task: unknown;
  readonly buffers: ArrayBuffer[];
  runHere(): unknown;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

type Reply = { readonly result: unknown } | { readonly code: ErrorCode | undefined; readonly message: string };

/** A worker that has had nothing to do for this long gives its memory back. A new one takes a second to reach full speed. */
const IDLE_MILLISECONDS = 15_000;

const threads = new Set<Thread>();
let waiting: Request[] = [];
let canStartWorkers = true;

function failure(cause: string): LopsidedError {
  return new LopsidedError('THREAD_FAILED', `a worker thread failed: ${cause}`);
}

class Thread {
  request: Request | undefined;
  private session: ThreadSession<unknown, unknown> | undefined;
  /** It takes no task before it says that it runs, since a task's buffers would be lost with it. */
  private isReady = false;
  private timer: NodeJS.Timeout | undefined;
  // The script is a string, so that it does not depend on where a bundler puts this file.
  private readonly worker = new Worker(workerSource(), { eval: true, execArgv: [] });

  constructor() {
    threads.add(this);
    this.worker.on('message', (reply: Reply) => this.finish(reply));
    this.worker.on('error', (error) => this.fail(error.message));
    this.worker.on('exit', () => this.fail('it ended before its work was done'));
  }

  start(request: Request): void {
    clearTimeout(this.timer);
    const { session, task, buffers } = request;
    this.worker.ref();
    if (this.isReady) {
      this.worker.postMessage({ setup: session === this.session ? undefined : session.setup, task }, buffers);
      this.session = session;
    }
    this.request = request;
  }

  stop(error: Error): void {
    if (!threads.delete(this)) return;
    clearTimeout(this.timer);
    void this.worker.terminate();
    this.request?.reject(error);
    dispatch();
  }

  private fail(cause: string): void {
    if (!this.isReady && this.request && threads.has(this)) {
      canStartWorkers = false;
      waiting.unshift(this.request);
      this.request = undefined;
    }
    this.stop(failure(cause));
  }

  private finish(reply: Reply): void {
    if (!this.isReady && this.request) {
      this.isReady = true;
      waiting.unshift(this.request);
    } else if ('result' in reply) this.request?.resolve(reply.result);
    else this.request?.reject(reply.code ? new LopsidedError(reply.code, reply.message) : failure(reply.message));
    this.request = undefined;
    this.rest();
    dispatch();
  }

  private rest(): void {
    this.worker.unref();
    this.timer = setTimeout(() => this.stop(failure('it was idle')), IDLE_MILLISECONDS).unref();
  }
}

function newThread(): Thread | undefined {
  try {
    if (canStartWorkers) return new Thread();
  } catch {
    canStartWorkers = false;
  }
  return undefined;
}

/** Starts each waiting request whose session is under its limit, while there is a worker for it. */
function dispatch(): void {
  waiting = waiting.filter((request) => {
    const { session } = request;
    const all = [...threads];
    if (all.filter((thread) => thread.request?.session === session).length >= session.size) return true;
    const free = all.find((thread) => !thread.request);
    if (!free && all.length >= Math.max(session.size, availableParallelism())) return true;
    try {
      const thread = free ?? newThread();
      if (thread) thread.start(request);
      else request.resolve(new Promise((resolve) => setImmediate(resolve)).then(request.runHere));
    } catch (error) {
      request.reject(failure((error as Error).message));
    }
    return false;
  });
}

export class ThreadSession<Task, Result> {
  /** Tasks that have not yet settled. */
  load = 0;

  /** `size` is the most workers that it may use at once. */
  constructor(
    readonly size: number,
    readonly setup: unknown,
  ) {}

  /** The buffers move to the worker, and are of no more use here. `runHere` does the same task if there is no worker. */
  run(task: Task, buffers: ArrayBuffer[], runHere: () => Result): Promise<Result> {
    this.load++;
    return new Promise<unknown>((resolve, reject) => {
      waiting.push({ session: this, task, buffers, runHere, resolve, reject });
      dispatch();
    }).finally(() => this.load--) as Promise<Result>;
  }

  /** Rejects the tasks that are left. A worker cannot be interrupted, so one that is busy with them is ended. */
  close(): void {
    const error = failure('its stream was closed');
    for (const request of waiting) if (request.session === this) request.reject(error);
    waiting = waiting.filter(({ session }) => session !== this);
    for (const thread of [...threads]) if (thread.request?.session === this) thread.stop(error);
  }
}
