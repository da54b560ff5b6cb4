// The solver's options, with their defaults and checks.
import { refuseOption, showValue } from '../errors.js';

const DEFAULT_EPSILON = 0.01;
const DEFAULT_WORK_LIMIT = 4e9;
const DEFAULT_TIME_LIMIT = 60_000;

/** What `buildCode` and `buildOptimalCode` both accept. */
interface UniverseOptions {
  /**
   * Every codeword starts with one of these strings of letters, of which none may be a prefix of another.
   * Whatever they do not cover stays free for other uses. By default any string may be a codeword.
   */
  readonly roots?: readonly ArrayLike<number>[];
  /** No codeword has more letters than this. */
  readonly maxLength?: number;
  /** The codewords are in dictionary order, symbol by symbol, where letters rank as the costs list them. */
  readonly ordered?: boolean;
}

/** `search` is the default. `paper` is the scheme of Golin, Mathieu and Young as published, for study and comparison. */
export type Method = 'search' | 'paper';

/** Options of `buildCode`. */
export interface BuildCodeOptions extends UniverseOptions {
  /** The code costs at most 1 + epsilon times the optimum. Above 0 and below 0.5; 0.01 by default. */
  readonly epsilon?: number;
  /** Units of work after which the best code so far is returned, proved or not. A billion take a few seconds. */
  readonly workLimit?: number;
  /** With `paper`, the promise is 1 + O(epsilon), and `proved` says whether 1 + epsilon was shown too. */
  readonly method?: Method;
}

/** Options of `buildOptimalCode`. */
export interface BuildOptimalCodeOptions extends UniverseOptions {
  /** Milliseconds after which the best code so far is returned, proved or not. A minute by default. */
  readonly timeLimit?: number;
  /** Aborting has the effect of reaching the time limit: the promise still gives a code. */
  readonly signal?: AbortSignal;
}

export function checkEpsilon(epsilon: number | undefined = DEFAULT_EPSILON): number {
  if (typeof epsilon === 'number' && epsilon > 0 && epsilon < 0.5) return epsilon;
  return refuseOption(`epsilon must be a number above 0 and below 0.5, got ${showValue(epsilon)}`);
}

export function checkMethod(method: string | undefined = 'search'): Method {
  if (method === 'search' || method === 'paper') return method;
  return refuseOption(`method must be "search" or "paper", got ${showValue(method)}`);
}

/** Checks the constraints, and refuses the combinations that no method here supports. */
export function checkConstraints(options: BuildCodeOptions, hasPairs: boolean): void {
  const { maxLength, ordered, roots, method } = options;
  if (maxLength !== undefined && !(Number.isInteger(maxLength) && maxLength >= 1)) {
    refuseOption(`maxLength must be a whole number of 1 or more, got ${showValue(maxLength)}`);
  }
  if (ordered !== undefined && typeof ordered !== 'boolean') {
    refuseOption(`ordered must be true or false, got ${showValue(ordered)}`);
  }
  const extra = (hasPairs && 'costs of pairs') || (maxLength && 'a cap on length');
  if (ordered && (extra || roots !== undefined)) refuseOption(`an ordered code does not take ${extra || 'roots'}`);
  if (method === 'paper' && (extra || ordered)) refuseOption(`the method "paper" does not take ${extra || 'an order'}`);
}

export function checkWorkLimit(workLimit: number | undefined = DEFAULT_WORK_LIMIT): number {
  return checkAllowance('workLimit', workLimit);
}

export function checkTimeLimit(timeLimit: number | undefined = DEFAULT_TIME_LIMIT): number {
  return checkAllowance('timeLimit', timeLimit);
}

export function checkSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || typeof signal?.addEventListener === 'function') return signal;
  return refuseOption(`signal must be an AbortSignal, got ${showValue(signal)}`);
}

function checkAllowance(name: string, limit: number): number {
  if (typeof limit === 'number' && limit >= 0) return limit;
  return refuseOption(`${name} must be a number of 0 or more, got ${showValue(limit)}`);
}
