// The files that a command writes: standard output, a device or pipe, or a file that appears only when it is complete.

import { fstatSync, openSync, type Stats, statSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import { refuseOption } from '../../errors.js';
import type { Inputs } from './input.js';
import {
  ClosedPipe,
  FileError,
  isTerminal,
  print,
  printError,
  STANDARD_OUTPUT,
  systemCall,
  writeAll,
} from './system.js';
import { runSignalHandlers, TemporaryFile } from './temporary-file.js';

export interface OutputFile {
  readonly isTerminal: boolean;
  /** Equal for two outputs that would become the same file. */
  readonly identity?: string;
  write(data: Uint8Array | string): Promise<void>;
  /** Writes over the start, for a header that holds the length. Only a file of our own making can. */
  rewrite?(start: Uint8Array): void;
  /** Gives a file its name. Without this, it vanishes when the process ends. */
  commit(): Promise<void>;
}

function isSameFile(left: Stats, right: Stats): boolean {
  return left.dev === right.dev && left.ino === right.ino;
}

function directOutput(descriptor: number, name: string): OutputFile {
  return {
    isTerminal: isTerminal(descriptor),
    write: (data) => writeAll(descriptor, name, data),
    commit: () => Promise.resolve(),
  };
}

function atomicOutput(file: TemporaryFile, name: string): OutputFile {
  return {
    isTerminal: false,
    identity: file.identity,
    async write(data) {
      await writeAll(file.descriptor(), name, data);
      await runSignalHandlers();
    },
    rewrite: (start) => systemCall(`write ${name}`, () => writeSync(file.descriptor(), start, 0, start.length, 0)),
    commit: () => file.commit(),
  };
}

/** No path, or `-`, is standard output. `force` lets a file that exists be replaced, unless it is an input. */
export function openOutput(inputs: Inputs, path = '-', force = false): OutputFile {
  const sources = inputs.seal();
  const name = path === '-' ? 'standard output' : path;
  const action = `write ${name}`;
  const standard = systemCall(action, () => fstatSync(STANDARD_OUTPUT));
  const old = path === '-' ? standard : systemCall(action, () => statSync(path, { throwIfNoEntry: false }));
  if (old?.isFile() && sources.some((source) => isSameFile(source, old))) {
    throw new FileError(`cannot ${action}: it is also an input`);
  }
  if (old && isSameFile(old, standard)) return directOutput(STANDARD_OUTPUT, name);
  if (old?.isDirectory()) throw new FileError(`cannot ${action}: it is a directory`);
  if (!old || old.isFile()) return atomicOutput(new TemporaryFile(path, old, sources, force), name);
  const device = systemCall(action, () => openSync(path, 'w'));
  return directOutput(device, name);
}

function checkDifferent(paths: readonly string[]): void {
  if (new Set(paths).size < paths.length) refuseOption('the outputs need different files');
}

/** A command's report, and the files that it writes beside it: a codebook, a picture. */
export class ReportOutputs {
  /** The report gives way to a file that is sent to standard output. */
  readonly report: (text: string) => Promise<void>;
  private outputs: (OutputFile | undefined)[] = [];

  constructor(
    private readonly paths: readonly (string | undefined)[],
    /** The flag, if any, that asks for a report for programs. */
    reportFlag?: string,
  ) {
    const named = paths.flatMap((path) => (path === '-' ? '/dev/stdout' : (path ?? []))).map((path) => resolve(path));
    const takesStandardOutput = named.includes(resolve('/dev/stdout'));
    checkDifferent(named);
    if (takesStandardOutput && reportFlag) refuseOption(`${reportFlag} needs standard output for itself; name a file`);
    this.report = takesStandardOutput ? printError : print;
  }

  /** Call this before the long work, so that a bad path fails early. */
  open(inputs: Inputs, force: boolean | undefined): void {
    this.outputs = this.paths.map((path) => (path === undefined ? undefined : openOutput(inputs, path, force)));
    checkDifferent(this.outputs.flatMap((output) => output?.identity ?? []));
  }

  /** One text for each path. No file appears until all are written. */
  async save(texts: readonly (string | undefined)[]): Promise<void> {
    for (const [index, output] of this.outputs.entries()) {
      // A reader that has had enough of one output is no reason to drop the other.
      await output?.write(texts[index] ?? '').catch((error) => {
        if (!(error instanceof ClosedPipe)) throw error;
      });
    }
    for (const output of this.outputs) await output?.commit();
  }
}

/** The flag that asks for a report for programs, if one was given. */
export function reportFlagOf({ json, csv }: { readonly json?: true; readonly csv?: true }): string | undefined {
  return (json && '--json') ?? (csv && '--csv');
}
