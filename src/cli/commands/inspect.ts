// `lopsided inspect`: decodes a stream, discards the bytes, and lists its blocks.

import { LopsidedError } from '../../errors.js';
import { Inspection } from '../../link/inspection.js';
import { LinkReader } from '../../link/reader.js';
import { defineCommand } from '../command-line.js';
import { formatJson } from '../display/phrases.js';
import { showStream } from '../display/stream.js';
import { convertFile } from '../io/convert.js';
import { Inputs } from '../io/input.js';
import { print } from '../io/system.js';
import { FLAGS, isLanguage, readChannel, readCodebook } from './flags.js';

export const command = defineCommand({
  operands: '[FILE]',
  description:
    'List the blocks of an encoded FILE and verify them. Those in a saved codebook are verified only with it.',
  flags: {
    channel: { ...FLAGS.channel, help: 'needed only for a custom channel, if it has state or the stream is text' },
    codebook: FLAGS.codebook,
    json: FLAGS.json,
  },
  examples: ['lopsided inspect book.lop', 'lopsided encode book.txt | lopsided inspect --json'],
  async run(values, [file]) {
    const inputs = new Inputs();
    const channel = await readChannel(inputs, values.channel);
    const codebook = isLanguage(values.codebook) ? undefined : await readCodebook(inputs, values.codebook, channel);
    const inspection = new Inspection(codebook !== undefined);
    const reader = new LinkReader({ channel, codebook }, inspection);
    let failure: LopsidedError | undefined;
    try {
      await convertFile(inputs.open(file), reader);
    } catch (error) {
      if (!(error instanceof LopsidedError)) throw error;
      failure = error;
    }
    const { streams } = inspection;
    const verified = !failure && inspection.isVerifiable;
    const error = failure && {
      code: failure.code,
      message: failure.message,
      block: failure.block,
      offset: failure.offset,
    };
    const verdict = verified ? 'every block is verified\n' : 'shared blocks are not verified: give --codebook\n';
    if (values.json) await print(formatJson({ streams, verified, error }));
    else await print([...streams.map(showStream), ...(failure ? [] : [verdict])].join('\n'));
    if (failure) throw failure;
  },
});
