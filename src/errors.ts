// The one error class, and the checks of a caller's options that every layer needs.

/** Codes are stable: programs may switch on them. docs/api.md says when each is raised. */
export type ErrorCode =
  | 'INVALID_OPTION'
  | 'INVALID_CHANNEL'
  | 'INVALID_WEIGHTS'
  | 'INVALID_TABLE'
  | 'INVALID_CODEBOOK'
  | 'INVALID_CERTIFICATE'
  | 'INVALID_INPUT'
  | 'NOT_LOPSIDED'
  | 'UNSUPPORTED_VERSION'
  | 'UNSUPPORTED_BLOCK'
  | 'WRONG_CHANNEL'
  | 'MISSING_CODEBOOK'
  | 'WRONG_CODEBOOK'
  | 'FOREIGN_CHARACTER'
  | 'TRUNCATED'
  | 'BAD_HEADER'
  | 'BAD_TABLE'
  | 'BAD_PAYLOAD'
  | 'BAD_PACKETS'
  | 'BAD_MESSAGE'
  | 'BAD_SOUND'
  | 'OUT_OF_ORDER'
  | 'TRAILING_DATA'
  | 'LIMIT_EXCEEDED'
  | 'OUTPUT_TOO_LARGE'
  | 'NO_WEBASSEMBLY'
  | 'THREAD_FAILED';

/** Where in an encoded stream a fault lies. */
export interface ErrorPlace {
  /** The block, counted from 0 over the whole input. */
  readonly block?: number;
  /**
   * Bytes from the start of the encoded input to that block, or to a foreign character. UTF-16 counts as if it were
   * UTF-8, flux counts cells, and sound the text that was copied. Inside packets, it counts the bytes that they carry.
   */
  readonly offset?: number;
}

/** The one error that this package raises for bad options or bad data. */
export class LopsidedError extends Error {
  override readonly name = 'LopsidedError';
  readonly code: ErrorCode;
  readonly block: number | undefined;
  readonly offset: number | undefined;

  /** Entries that are bundled apart each hold a copy of this class, and must know each other's errors. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this method, and must not match its parent's errors
    if (this !== LopsidedError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && value.name === 'LopsidedError';
  }

  constructor(code: ErrorCode, message: string, { block, offset }: ErrorPlace = {}) {
    const parts = [block !== undefined && `block ${block}`, offset !== undefined && `offset ${offset}`].filter(Boolean);
    super(parts.length > 0 ? `${message} (${parts.join(', ')})` : message);

    this.code = code;
    this.block = block;
    this.offset = offset;
  }
}

/** A caller's value for a message. Quotes tell the string "1" from the number. */
export function showValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function refuseOption(problem: string): never {
  throw new LopsidedError('INVALID_OPTION', problem);
}

export function refuseWeights(problem: string): never {
  throw new LopsidedError('INVALID_WEIGHTS', problem);
}

export function checkOptions<Options>(options: Options): Options {
  if (Array.isArray(options) || ArrayBuffer.isView(options)) refuseOption('options must be an object, got a list');
  if (typeof options === 'object' && options !== null) return options;
  return refuseOption(`options must be an object, got ${showValue(options)}`);
}

export function checkWhole(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  return refuseOption(`${name} must be a whole number from ${least} to ${most}, got ${showValue(value)}`);
}

export function checkChoice<Choice>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  const listed = `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
  return refuseOption(`${name} must be ${listed}, got ${showValue(value)}`);
}

/** The result of `work`, or the error with which it refuses. Anything else that it throws is a bug, and is thrown on. */
export function resultOrError<Result>(work: () => Result): Result | LopsidedError {
  try {
    return work();
  } catch (error) {
    if (error instanceof LopsidedError) return error;
    throw error;
  }
}

/** Gives an error the place where it arose, unless it has one. Anything else is a bug, and is thrown on. */
export function placed(error: unknown, place: ErrorPlace): LopsidedError {
  if (!(error instanceof LopsidedError)) throw error;
  return error.offset === undefined ? new LopsidedError(error.code, error.message, place) : error;
}
