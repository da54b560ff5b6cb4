// Ties a job to the `.result` that shows its answer, and to the fields at which its problems are shown.
import type { AnswerOf, JobName, Problem, RequestOf } from '../jobs.js';
import { Runner } from './runner.js';
import { find, showSentence } from './view.js';

/** The old answer fades only if the new one takes this long, or typing would flicker. */
const SLOW_MILLISECONDS = 400;

interface Display<Answer> {
  /** The ids of the inputs whose faults this job reports. Each has an element `ID-problem` beside it. */
  readonly fields: readonly string[];
  /** The answer on show is out of date, so nothing of it may be copied, saved or played. */
  withdraw?(): void;
  show(answer: Answer): void;
  fail?(): void;
}

export interface Connection<Request> {
  ask(request: Request): void;
  /** Drops the work under way. A problem is shown in place of its answer. */
  cancel(problem?: Problem): void;
}

export function connect<Name extends JobName>(
  name: Name,
  result: HTMLElement,
  { fields, withdraw, show, fail }: Display<AnswerOf<Name>>,
): Connection<RequestOf<Name>> {
  const bar = find<HTMLProgressElement>('progress', result);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const settle = (problem?: Problem): void => {
    const message = showSentence(problem?.message ?? '');
    for (const field of fields) {
      const isAtFault = field === problem?.field;
      find(`#${field}`).ariaInvalid = String(isAtFault);
      find(`#${field}-problem`).textContent = isAtFault ? message : '';
    }
    find('.problem', result).textContent = problem?.field ? '' : message;
    find('.answer', result).inert = problem !== undefined;
    result.classList.toggle('failed', problem !== undefined);
    result.classList.remove('slow');
    result.ariaBusy = 'false';
    clearTimeout(timer);
    timer = undefined;
    if (problem) fail?.();
  };
  const runner = new Runner(name, {
    progress(share) {
      if (share > 0) bar.value = share;
    },
    answer(answer) {
      show(answer);
      settle();
    },
    problem: settle,
  });
  return {
    ask(request) {
      withdraw?.();
      result.ariaBusy = 'true';
      timer ??= setTimeout(() => result.classList.add('slow'), SLOW_MILLISECONDS);
      bar.removeAttribute('value');
      runner.ask(request);
    },
    cancel(problem) {
      runner.cancel();
      settle(problem);
    },
  };
}
