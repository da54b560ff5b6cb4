// What the page and its workers say to each other. The page (page/) reads the forms and draws; all coding is done in
// workers (worker/), one for each job, so that a slow job holds up neither the page nor another job.
import type { buildJob } from './worker/build.js';
import type { noiseJob } from './worker/noise.js';
import type { listenJob, receiveJob } from './worker/receive.js';
import type { sendJob } from './worker/send.js';

export interface Jobs {
  readonly send: typeof sendJob;
  readonly noise: typeof noiseJob;
  readonly receive: typeof receiveJob;
  readonly listen: typeof listenJob;
  readonly build: typeof buildJob;
}

export type JobName = keyof Jobs;
export type RequestOf<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type AnswerOf<Name extends JobName> = Awaited<ReturnType<Jobs[Name]>>;

/** Tells what share of a job is done. */
export type Progress = (share: number) => void;

/** A piece of text. One with a `remark` is marked as damage; if it is empty, something is missing there. */
export interface Run {
  readonly text: string;
  readonly remark?: string;
}

/** Why a job has no answer. `field` names the input that is at fault, if one is. */
export interface Problem {
  readonly message: string;
  readonly field: string | undefined;
}

/** For each request, a worker sends progress, from 0, and then an answer or a problem. */
export type Reply<Answer> = { readonly progress: number } | { readonly answer: Answer } | { readonly problem: Problem };

export class FieldError extends Error {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

/** Lays the library's refusal, if it refuses, at the door of one field. */
export function blame<Result>(field: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if ((error as Error).name !== 'LopsidedError') throw error;
    throw new FieldError(field, (error as Error).message);
  }
}
