// The files that a command reads. They are all opened through one `Inputs`, which every output then needs: an output
// must not overwrite an input, nor be readable by someone who may not read one.

import { closeSync, fstatSync, openSync, read, readSync, type Stats } from 'node:fs';
import { LopsidedError, refuseOption, resultOrError } from '../../errors.js';
import { FileError, systemCall, transfer } from './system.js';

const CHUNK_BYTES = 2 ** 20;
const MOST_PARSED_BYTES = 2 ** 28;

export interface InputFile {
  readonly name: string;
  /** Undefined for a pipe or a device. */
  readonly size: number | undefined;
  /** Each chunk is valid only until the next is asked for. While `isBusy` says so, a read does not block this thread. */
  chunks(isBusy?: () => boolean): AsyncGenerator<Uint8Array>;
}

/** Reading in this thread is twice as fast on a pipe, but a handler for Ctrl-C or a worker's message could not run meanwhile. */
function readInto(buffer: Buffer, descriptor: number, isBusy: boolean): number | Promise<number> {
  if (!isBusy && process.listenerCount('SIGINT') === 0) return readSync(descriptor, buffer);
  return new Promise((resolve, reject) => {
    read(descriptor, buffer, 0, buffer.length, null, (error, count) => (error ? reject(error) : resolve(count)));
  });
}

export async function readWhole({ name, chunks }: InputFile, mostBytes: number): Promise<Buffer> {
  const copies: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks()) {
    length += chunk.length;
    if (length > mostBytes) throw new FileError(`${name} is too large: the limit here is ${mostBytes / 2 ** 20} MiB`);
    copies.push(Buffer.from(chunk));
  }
  return Buffer.concat(copies);
}

/** The inputs of one run of a command. */
export class Inputs {
  private readonly opened: Stats[] = [];
  private isStandardInputTaken = false;
  private isSealed = false;

  /** No path, or `-`, is standard input. */
  open(path = '-'): InputFile {
    if (this.isSealed) throw new Error('an input was opened after an output');
    if (path === '-' && this.isStandardInputTaken) refuseOption('standard input can be read only once');
    this.isStandardInputTaken ||= path === '-';
    const name = inputName(path);
    const action = `read ${name}`;
    const descriptor = path === '-' ? 0 : systemCall(action, () => openSync(path, 'r'));
    const stats = systemCall(action, () => fstatSync(descriptor));
    if (stats.isDirectory()) throw new FileError(`cannot ${action}: it is a directory`);
    this.opened.push(stats);
    return {
      name,
      size: stats.isFile() ? stats.size : undefined,
      async *chunks(isBusy) {
        const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
        const next = (): Promise<number> =>
          transfer(action, () => readInto(buffer, descriptor, !stats.isFile() && isBusy?.() === true));
        for (let count = await next(); count > 0; count = await next()) yield buffer.subarray(0, count);
        if (descriptor !== 0) closeSync(descriptor);
      },
    };
  }

  /** Reads a channel, a codebook or a weight table whole. A fault in it is bad data, reported with the file's name. */
  async parse<Result>(path: string, parse: (bytes: Uint8Array) => Result): Promise<Result> {
    const input = this.open(path);
    const bytes = await readWhole(input, MOST_PARSED_BYTES);
    const result = resultOrError(() => parse(bytes));
    if (!(result instanceof LopsidedError)) return result;
    // A bad option, such as --columns, is no fault of the file.
    if (result.code === 'INVALID_OPTION') throw result;
    throw new FileError(`${input.name}: ${result.message} [${result.code}]`);
  }

  /** Every input, in the order opened. No more can be opened after this, so an output's checks stay true. */
  seal(): readonly Stats[] {
    this.isSealed = true;
    return this.opened;
  }
}

/** What messages call the input at this path. */
export function inputName(path: string): string {
  return path === '-' ? 'standard input' : path;
}
