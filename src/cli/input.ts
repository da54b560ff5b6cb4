import { closeSync, fstatSync, openSync, read, readSync, type Stats } from 'node:fs';
import { LopsidedError, refuseOption } from '../errors.js';
import { attempt, FileError, transfer } from './system.js';

const CHUNK_BYTES = 2 ** 20;

/** Every file that this process has read, none of which may become its output. */
export const inputsRead: Stats[] = [];

let isStandardInputTaken = false;

export interface InputFile {
  readonly name: string;
  /** Undefined for a pipe or a device. */
  readonly size: number | undefined;
  /** Each chunk is valid only until the next is asked for. */
  chunks(): AsyncGenerator<Uint8Array>;
}

/** Reading in this thread is twice as fast on a pipe, but a handler for Ctrl-C could not run meanwhile. */
function readInto(buffer: Buffer, descriptor: number): number | Promise<number> {
  if (process.listenerCount('SIGINT') === 0) return readSync(descriptor, buffer);
  return new Promise((resolve, reject) => {
    read(descriptor, buffer, 0, buffer.length, null, (error, count) => (error ? reject(error) : resolve(count)));
  });
}

/** No path, or `-`, is standard input. */
export function openInput(path = '-'): InputFile {
  if (path === '-' && isStandardInputTaken) refuseOption('standard input can be read only once');
  isStandardInputTaken ||= path === '-';
  const name = path === '-' ? 'standard input' : path;
  const action = `read ${name}`;
  const descriptor = path === '-' ? 0 : attempt(action, () => openSync(path, 'r'));
  const stats = attempt(action, () => fstatSync(descriptor));
  if (stats.isDirectory()) throw new FileError(`cannot ${action}: it is a directory`);
  inputsRead.push(stats);
  return {
    name,
    size: stats.isFile() ? stats.size : undefined,
    async *chunks() {
      const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
      const next = (): Promise<number> => transfer(action, () => readInto(buffer, descriptor));
      for (let count = await next(); count > 0; count = await next()) yield buffer.subarray(0, count);
      if (descriptor !== 0) closeSync(descriptor);
    },
  };
}

async function readWhole({ name, chunks }: InputFile, mostBytes: number): Promise<Buffer> {
  const copies: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks()) {
    length += chunk.length;
    if (length > mostBytes) throw new FileError(`${name} is too large: the limit here is ${mostBytes / 2 ** 20} MiB`);
    copies.push(Buffer.from(chunk));
  }
  return Buffer.concat(copies);
}

/** Reads a channel, a codebook or a table. What is wrong with it is bad data, and is told with the file's name. */
export async function parseFile<Result>(path: string, parse: (bytes: Uint8Array) => Result): Promise<Result> {
  const input = openInput(path);
  const bytes = await readWhole(input, 2 ** 28);
  try {
    return parse(bytes);
  } catch (error) {
    throw error instanceof LopsidedError ? new FileError(`${input.name}: ${error.message} [${error.code}]`) : error;
  }
}
