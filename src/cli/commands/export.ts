// `lopsided export`: writes a codebook as a C header, for a device that cannot run Node.

import { refuseOption } from '../../errors.js';
import { writeHeader } from '../../export/header.js';
import { MessageCode } from '../../framing/message/message.js';
import { resolveMessages } from '../../link/resolve.js';
import { showText } from '../../text/display.js';
import { showBytes } from '../../text/numbers.js';
import { defineCommand } from '../command-line.js';
import { Inputs } from '../io/input.js';
import { ReportOutputs } from '../io/output.js';
import { FLAGS, MESSAGE_FLAGS, readMessageOptions } from './flags.js';

export const command = defineCommand({
  operands: 'CODEBOOK',
  description:
    'Write one C99 header that encodes and decodes packed messages with CODEBOOK, a file or a learned language.\n' +
    'It refuses a damaged message, and leaves mending to the other end.',
  flags: {
    channel: { ...FLAGS.channel, help: "for a built-in language (cw, or the codebook's)" },
    repair: { ...MESSAGE_FLAGS.repair, help: 'write checks with which the other end mends N errors: 0, 1 or 2 (1)' },
    prefix: { value: 'NAME', help: 'start every name in the header with this (lopsided)' },
    output: FLAGS.output,
    force: FLAGS.force,
  },
  examples: ['lopsided export sensors.json -o codec.h', 'lopsided export spanish -c binary --repair 0 --prefix chat'],
  async run(values, [codebook]) {
    const inputs = new Inputs();
    if (!codebook) refuseOption('name the CODEBOOK to export, such as a file made by "lopsided train"');
    const { channel, shared, repair } = resolveMessages(await readMessageOptions(inputs, { ...values, codebook }));
    const { text, tableBytes } = writeHeader(new MessageCode(channel, shared, repair), values.prefix ?? 'lopsided');
    const outputs = new ReportOutputs([values.output ?? '-']);
    outputs.open(inputs, values.force);
    await outputs.save([text]);
    if (values.output)
      await outputs.report(`saved in ${showText(values.output)}: ${showBytes(tableBytes)} of tables\n`);
  },
});
