import { getSystemErrorMap } from 'node:util';

/** A failure of input or output, already in the user's words. */
export class FileError extends Error {}

/** The reader of the output has gone, which is no fault. */
export class ClosedPipe extends Error {
  override readonly name = 'ClosedPipe';
}

const RETRY_MILLISECONDS = 2;

function explain(error: unknown, action: string): unknown {
  const { code, errno } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  if (action.startsWith('write') && (code === 'EPIPE' || code === 'ECONNRESET')) return new ClosedPipe();
  return new FileError(`cannot ${action}: ${getSystemErrorMap().get(errno)?.[1] ?? code}`);
}

export function attempt<Result>(action: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw explain(error, action);
  }
}

/** One read or write, which gives a count of bytes. A descriptor that another program made non-blocking is retried. */
export async function transfer(action: string, call: () => number | Promise<number>): Promise<number> {
  for (;;) {
    try {
      return await call();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw explain(error, action);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}
