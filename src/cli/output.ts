import { fstatSync, openSync, type Stats, statSync, writeSync } from 'node:fs';
import { inputsRead } from './input.js';
import { attempt, FileError, transfer } from './system.js';
import { heedSignals, TemporaryFile } from './temporary-file.js';

export interface OutputFile {
  readonly isTerminal: boolean;
  write(data: Uint8Array | string): Promise<void>;
  /** Gives a file its name. Without this, it vanishes when the process ends. */
  commit(): Promise<void>;
}

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;

/** Loading the terminal module takes time, which only a character device can need. */
export function isTerminal(descriptor: 1 | 2): boolean {
  if (!fstatSync(descriptor).isCharacterDevice()) return false;
  return (descriptor === STANDARD_OUTPUT ? process.stdout : process.stderr).isTTY === true;
}

function isSameFile(left: Stats, right: Stats): boolean {
  return left.isFile() && left.dev === right.dev && left.ino === right.ino;
}

function outputTo(descriptor: number, name: string): OutputFile {
  return {
    isTerminal: descriptor === STANDARD_OUTPUT && isTerminal(descriptor),
    async write(data) {
      const bytes = typeof data === 'string' ? Buffer.from(data) : data;
      for (let offset = 0; offset < bytes.length; ) {
        offset += await transfer(`write ${name}`, () => writeSync(descriptor, bytes, offset));
      }
    },
    commit: () => Promise.resolve(),
  };
}

function replacing(path: string, old: Stats | undefined, force: boolean): OutputFile {
  const file = new TemporaryFile(path, old, force);
  return {
    isTerminal: false,
    async write(data) {
      await outputTo(file.descriptor(), path).write(data);
      await heedSignals();
    },
    commit: () => file.commit(),
  };
}

/** No path, or `-`, is standard output. Open the inputs first, so that none of them can be harmed. */
export function openOutput(path = '-', force = false): OutputFile {
  const name = path === '-' ? 'standard output' : path;
  const action = `write ${name}`;
  const standard = attempt(action, () => fstatSync(STANDARD_OUTPUT));
  const old = path === '-' ? standard : attempt(action, () => statSync(path, { throwIfNoEntry: false }));
  if (old && inputsRead.some((input) => isSameFile(input, old))) {
    throw new FileError(`cannot ${action}: it is also an input`);
  }
  if (old && (path === '-' || (old.dev === standard.dev && old.ino === standard.ino))) {
    return outputTo(STANDARD_OUTPUT, name);
  }
  if (old?.isDirectory()) throw new FileError(`cannot ${action}: it is a directory`);
  if (!old || old.isFile()) return replacing(path, old, force);
  return outputTo(
    attempt(action, () => openSync(path, 'w')),
    name,
  );
}

export function print(text: string): Promise<void> {
  return outputTo(STANDARD_OUTPUT, 'standard output').write(text);
}

/** To standard error. If even that fails, there is no one left to tell. */
export function tell(text: string): Promise<void> {
  return outputTo(STANDARD_ERROR, 'standard error')
    .write(text)
    .catch(() => {});
}
