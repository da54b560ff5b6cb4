import { resolve } from 'node:path';
import { refuseOption } from '../errors.js';
import { type OutputFile, openOutput, print, tell } from './output.js';
import { ClosedPipe } from './system.js';

/** The files that a command writes beside its report. */
export class Destinations {
  /** The report gives way to a file that is sent to standard output. */
  readonly report: (text: string) => Promise<void>;
  private readonly paths: readonly (string | undefined)[];
  private outputs: (OutputFile | undefined)[] = [];

  constructor(paths: readonly (string | undefined)[], isJson: boolean) {
    const named = paths.flatMap((path) => (path === '-' ? '/dev/stdout' : (path ?? []))).map((path) => resolve(path));
    const takesStandardOutput = named.includes(resolve('/dev/stdout'));
    if (new Set(named).size < named.length) refuseOption('-o and --svg need different files');
    if (takesStandardOutput && isJson) refuseOption('--json needs standard output for itself; name a file');
    this.report = takesStandardOutput ? tell : print;
    this.paths = paths;
  }

  /** After the inputs are opened, and before the long work, so that a bad path fails early. */
  open(force: boolean | undefined): void {
    this.outputs = this.paths.map((path) => (path === undefined ? undefined : openOutput(path, force)));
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
