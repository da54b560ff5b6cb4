// `lopsided decode`: letters in, verified bytes out, and with --recover a list of what was lost.

import type { Damage, Repair } from '../../framing/plan.js';
import { LinkReader } from '../../link/reader.js';
import { defineCommand } from '../command-line.js';
import { showDamage, showRepair } from '../display/stream.js';
import { convertFile } from '../io/convert.js';
import { Inputs } from '../io/input.js';
import { openOutput } from '../io/output.js';
import { printError } from '../io/system.js';
import { FLAGS, isEnglish, readChannel, readCodebook, readNumber, readSize, readThreads } from './flags.js';

export const command = defineCommand({
  operands: '[FILE]',
  description: 'Decode FILE, or standard input. Only bytes that pass their checksum are written.',
  flags: {
    output: FLAGS.output,
    channel: {
      ...FLAGS.channel,
      help: 'needed only for a custom channel, bare English, or a start too damaged to name it',
    },
    codebook: FLAGS.codebook,
    bare: { help: 'with --codebook: the input is codewords alone' },
    cell: { value: 'NS', help: 'nanoseconds in a cell of flux, if that cannot be found' },
    'max-output': { value: 'SIZE', help: 'fail rather than write more than this' },
    recover: { help: 'write every block that can be verified, list what is lost, and exit 1 if damaged' },
    threads: FLAGS.threads,
    force: FLAGS.force,
  },
  examples: [
    'lopsided decode book.lop -o book.txt',
    'lopsided decode -c f=1,j=1,z=2.5 keys.txt',
    'lopsided decode --recover damaged.lop -o saved.txt',
    'lopsided decode --max-output 100M < untrusted.lop',
  ],
  async run(values, [file]) {
    const inputs = new Inputs();
    let reports = Promise.resolve();
    const say = (line: string): void => {
      reports = reports.then(() => printError(line));
    };
    const report = (damage: Damage): void => {
      process.exitCode = 1;
      say(showDamage(damage));
    };
    const channel = await readChannel(inputs, values.channel);
    // A framed stream names its own English codebook.
    const codebookPath = isEnglish(values.codebook) && !values.bare ? undefined : values.codebook;
    const options = {
      channel,
      codebook: await readCodebook(inputs, codebookPath, channel),
      bare: values.bare,
      cell: readNumber('--cell', values.cell),
      maxOutputLength: readSize('--max-output', values['max-output']),
      onRepair: (repair: Repair): void => say(showRepair(repair)),
      recover: values.recover && report,
    };
    const input = inputs.open(file);
    const threads = readThreads(values.threads, input);
    const reader = new LinkReader(options, { offload: threads.decoding() });
    const output = openOutput(inputs, values.output, values.force);
    const written = await convertFile(input, reader, output).finally(() => {
      threads.close();
      return reports;
    });
    // A recovery that saved nothing must not replace an old file.
    if (written > 0 || !process.exitCode) await output.commit();
  },
});
