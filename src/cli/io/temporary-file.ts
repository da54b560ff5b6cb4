// A file that is written under another name and renamed when complete, so that a failure or a signal leaves no partial
// file and harms no old one.

import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, sep } from 'node:path';
import { inheritPermissions, keepPermissions } from './permissions.js';
import { FileError, systemCall } from './system.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const;
/** Linux gives up on a chain of symbolic links after as many. */
const MOST_LINKS = 40;

function removeAtEnd(path: string): void {
  const remove = (): void => fs.rmSync(path, { force: true });
  process.once('exit', remove);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      remove();
      // With the last handler gone, the signal ends the process as the shell expects. Windows cannot send SIGHUP
      // or SIGBREAK, and every signal that it can send just ends the process.
      process.kill(process.pid, process.platform === 'win32' ? 'SIGKILL' : signal);
    });
  }
}

/** Handlers run when the event loop polls, which it does between two immediates. */
export function runSignalHandlers(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}

/** The path of `name` in the folder of `path`. `join` would cancel a `..` against a link, which the system does not. */
function beside(path: string, name: string): string {
  return dirname(path) + sep + name;
}

/** The file that writing to `path` reaches. Unlike `realpath`, this follows a link to a file that is not there yet. */
function followLinks(path: string): string {
  let current = path;
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (!fs.lstatSync(current, { throwIfNoEntry: false })?.isSymbolicLink()) return current;
    const link = fs.readlinkSync(current);
    current = isAbsolute(link) ? link : beside(current, link);
  }
  throw new FileError(`cannot write ${path}: too many symbolic links`);
}

export class TemporaryFile {
  /** Equal for two files that would take the same name in the same folder, by whatever paths. */
  readonly identity: string;
  private readonly target: string;
  private readonly temporary: string;
  private opened: number | undefined;

  constructor(
    private readonly path: string,
    /** The file that is at the path now. */
    private readonly old: fs.Stats | undefined,
    /** The inputs that the new file is made from. */
    private readonly sources: readonly fs.Stats[],
    /** Whether an old file may be replaced. */
    private readonly force: boolean,
  ) {
    this.target = this.attempt(() => followLinks(path));
    this.checkFree();
    this.temporary = beside(this.target, `.lopsided-${process.pid}-${Math.random().toString(36).slice(2)}`);
    this.attempt(() => fs.accessSync(dirname(this.target), fs.constants.W_OK));
    const folder = this.attempt(() => fs.statSync(dirname(this.target), { bigint: true }));
    this.identity = `${folder.dev} ${folder.ino} ${basename(this.target)}`;
  }

  /** The file is made as late as can be: until then Ctrl-C needs no handler, and so works in the midst of solving. */
  descriptor(): number {
    if (this.opened === undefined) {
      removeAtEnd(this.temporary);
      // It is private until `commit` gives it the permissions of the files that it comes from, if there are any.
      const mode = this.old || this.hasSourceFile() ? 0o600 : 0o666;
      this.opened = this.attempt(() => fs.openSync(this.temporary, 'wx', mode));
    }
    return this.opened;
  }

  async commit(): Promise<void> {
    const descriptor = this.descriptor();
    this.attempt(() => {
      if (this.old) {
        keepPermissions(descriptor, this.old);
        fs.fsyncSync(descriptor);
      } else if (this.hasSourceFile()) {
        inheritPermissions(descriptor, this.sources);
      }
      fs.closeSync(descriptor);
    });
    await runSignalHandlers();
    this.checkFree();
    this.attempt(() => fs.renameSync(this.temporary, this.target));
  }

  private hasSourceFile(): boolean {
    return this.sources.some((source) => source.isFile());
  }

  private attempt<Result>(call: () => Result): Result {
    return systemCall(`write ${this.path}`, call);
  }

  private checkFree(): void {
    const isTaken = !this.force && fs.lstatSync(this.target, { throwIfNoEntry: false });
    if (isTaken) throw new FileError(`${this.path} exists; use -f to replace it`);
  }
}
