import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  lstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { inputsRead } from './input.js';
import { attempt, FileError } from './system.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

function removeAtEnd(path: string): void {
  const remove = (): void => rmSync(path, { force: true });
  process.once('exit', remove);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      remove();
      // With the last handler gone, the signal ends the process as the shell expects.
      process.kill(process.pid, signal);
    });
  }
}

/** Handlers run when the event loop polls, which it does between two immediates. */
export function heedSignals(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}

/** What was made from a private file stays private. */
function modeForNewFile(): number {
  return inputsRead.reduce((mode, input) => (input.isFile() ? mode & (input.mode | 0o600) : mode), 0o666);
}

/** A file that takes its name only when it is complete. */
export class TemporaryFile {
  private readonly path: string;
  private readonly old: Stats | undefined;
  private readonly force: boolean;
  private readonly target: string;
  private readonly temporary: string;
  private opened: number | undefined;

  constructor(path: string, old: Stats | undefined, force: boolean) {
    this.path = path;
    this.old = old;
    this.force = force;
    this.checkFree();
    this.target = old ? this.attempt(() => realpathSync(path)) : path;
    this.temporary = join(dirname(this.target), `.lopsided-${process.pid}-${Math.random().toString(36).slice(2)}`);
    this.attempt(() => accessSync(dirname(this.target), constants.W_OK));
  }

  /** The file is made as late as can be: until then Ctrl-C needs no handler, and so works in the midst of solving. */
  descriptor(): number {
    if (this.opened === undefined) {
      removeAtEnd(this.temporary);
      this.opened = this.attempt(() => openSync(this.temporary, 'wx', this.old ? 0o600 : modeForNewFile()));
    }
    return this.opened;
  }

  async commit(): Promise<void> {
    const descriptor = this.descriptor();
    this.attempt(() => {
      if (this.old) {
        fchmodSync(descriptor, this.old.mode & 0o777);
        fsyncSync(descriptor);
      }
      closeSync(descriptor);
    });
    await heedSignals();
    this.checkFree();
    this.attempt(() => renameSync(this.temporary, this.target));
  }

  private attempt<Result>(call: () => Result): Result {
    return attempt(`write ${this.path}`, call);
  }

  private checkFree(): void {
    const isTaken = !this.force && lstatSync(this.path, { throwIfNoEntry: false });
    if (isTaken) throw new FileError(`${this.path} exists; use -f to replace it`);
  }
}
