// Runs one job in a worker, for a page that may ask again at every keystroke. Only the latest request counts: one that
// has not started is forgotten, and one that has is waited for briefly, and then ended with its worker.
import type { AnswerOf, JobName, Problem, Reply, RequestOf } from '../jobs.js';

/** The build puts in the text of worker/main.ts, bundled. */
declare const WORKER_SOURCE: string;

const LEAST_PATIENCE_MILLISECONDS = 300;

export interface Listener<Answer> {
  progress(share: number): void;
  answer(answer: Answer): void;
  problem(problem: Problem): void;
}

let workerUrl: string | undefined;

export function startWorker(name: JobName): Worker {
  workerUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  return new Worker(workerUrl, { name });
}

export class Runner<Name extends JobName> {
  private worker: Worker | undefined;
  /** `slow` once the request under way has outlasted our patience. */
  private state: 'idle' | 'busy' | 'slow' = 'idle';
  private hiredAt = 0;
  /** How long the worker took to start. A request is worth waiting for as long as that. */
  private patience: number | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private waiting: RequestOf<Name> | undefined;

  constructor(
    private readonly name: Name,
    private readonly listener: Listener<AnswerOf<Name>>,
  ) {}

  ask(request: RequestOf<Name>): void {
    this.waiting = request;
    this.advance();
  }

  cancel(): void {
    if (this.state !== 'idle') this.dismiss();
    this.state = 'idle';
    this.waiting = undefined;
  }

  private advance(): void {
    if (!this.waiting || this.state === 'busy') return;
    if (this.state === 'slow') this.dismiss();
    this.worker ??= this.hire();
    this.worker.postMessage(this.waiting);
    this.waiting = undefined;
    this.state = 'busy';
  }

  private hire(): Worker {
    this.hiredAt = performance.now();
    this.patience = undefined;
    const worker = startWorker(this.name);
    worker.onmessage = ({ data }): void => this.receive(data);
    worker.onerror = ({ message = 'the worker could not start' }): void => {
      this.dismiss();
      this.receive({ problem: { message, field: undefined } });
    };
    return worker;
  }

  private dismiss(): void {
    clearTimeout(this.timer);
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.timer = undefined;
  }

  private receive(reply: Reply<AnswerOf<Name>>): void {
    if ('progress' in reply) {
      if (!this.waiting) this.listener.progress(reply.progress);
      this.patience ??= Math.max(LEAST_PATIENCE_MILLISECONDS, performance.now() - this.hiredAt);
      this.timer ??= setTimeout(() => {
        this.state = 'slow';
        this.advance();
      }, this.patience);
    } else {
      this.state = 'idle';
      clearTimeout(this.timer);
      this.timer = undefined;
      if (this.waiting) this.advance();
      else if ('answer' in reply) this.listener.answer(reply.answer);
      else this.listener.problem(reply.problem);
    }
  }
}
