// `lopsided encode`: bytes in, the letters of a channel out.

import { Statistics } from '../../framing/statistics.js';
import { LinkWriter } from '../../link/writer.js';
import type { Format } from '../../medium/medium.js';
import { sound } from '../../medium/sound/medium.js';
import { defineCommand } from '../command-line.js';
import { showUnproved } from '../display/phrases.js';
import { showStatistics } from '../display/stream.js';
import { convertFile } from '../io/convert.js';
import { Inputs } from '../io/input.js';
import { flushedByLine } from '../io/lines.js';
import { openOutput } from '../io/output.js';
import { printError, warn } from '../io/system.js';
import { ENCODING_FLAGS, FLAGS, KEYING_FLAGS, readEncoding, readKeying, readNumber, readThreads } from './flags.js';

const GAP_WARNING =
  'the message starts or ends with a gap, which no key can send and trimming removes, so it may be misread; ' +
  'build the codebook again to prevent that';

export const command = defineCommand({
  operands: '[FILE]',
  description: 'Encode FILE, or standard input, as the letters of a channel.',
  flags: {
    output: FLAGS.output,
    format: { value: 'FORMAT', help: 'packed, text, wav, flux or scp (packed; text when the output is a terminal)' },
    cell: { value: 'NS', help: 'nanoseconds in a cell of flux (the shortest interval takes 4000)' },
    ...KEYING_FLAGS,
    ...ENCODING_FLAGS,
    'line-buffered': { help: 'send each line at once, in a block of its own' },
    threads: FLAGS.threads,
    stats: { help: 'print the cost to standard error' },
    force: FLAGS.force,
  },
  examples: [
    'lopsided encode book.txt -o book.lop --stats',
    'lopsided encode -c morse --symbols words --format text book.txt',
    'lopsided encode -c rll:2,7 --effort best < disk.img > track.lop',
    'lopsided encode -c rll:2,7 --survive 1e-4 --format scp photo.jpg -o disk.scp',
    'lopsided encode -c dna --survive 1e-4 --format text photo.jpg',
    'echo "ALL WELL" | lopsided encode -c cw --codebook english --bare',
  ],
  async run(values, [file]) {
    const inputs = new Inputs();
    const cell = readNumber('--cell', values.cell);
    const options = {
      ...(await readEncoding(inputs, values)),
      format: values.format as Format | undefined,
      cell,
      ...readKeying(values),
    };
    // Bad options are refused before any file is opened. The real writer must wait to learn if the output is a terminal.
    const { solver } = new LinkWriter(options).plan;
    const input = inputs.open(file);
    const threads = readThreads(values.threads, input);
    const output = openOutput(inputs, values.output, values.force);
    const format = options.format ?? (output.isTerminal ? 'text' : 'packed');
    const statistics = values.stats && new Statistics();
    const writer = new LinkWriter({ ...options, format }, { statistics, offload: (plan) => threads.encoding(plan) });
    const codec = values['line-buffered'] ? flushedByLine(writer) : writer;
    const written = await convertFile(input, codec, output).finally(() => threads.close());
    if (format === 'wav') output.rewrite?.(sound().wavHeader(written));
    await output.commit();
    if (statistics) await printError(showStatistics(statistics, writer.plan.channel));
    if (writer.first.isProved === false) await warn(showUnproved(solver));
    if (writer.first.hasOuterBlank) await warn(GAP_WARNING);
  },
});
