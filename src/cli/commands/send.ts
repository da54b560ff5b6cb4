// `lopsided send`: each line in, one checked message out, at once.

import { LopsidedError, refuseOption } from '../../errors.js';
import { MessageSender } from '../../link/message-pipes.js';
import { resolveMessages } from '../../link/resolve.js';
import { sound } from '../../medium/sound/medium.js';
import { defineCommand } from '../command-line.js';
import { showError } from '../display/phrases.js';
import { convertFile } from '../io/convert.js';
import { Inputs } from '../io/input.js';
import { byLine } from '../io/lines.js';
import { openOutput } from '../io/output.js';
import { printError } from '../io/system.js';
import { FLAGS, KEYING_FLAGS, MESSAGE_FLAGS, readKeying, readMessageOptions } from './flags.js';

export const command = defineCommand({
  operands: '[FILE]',
  description:
    'Send each line of FILE, or of standard input, as a message that is checked and can mend itself.\n' +
    '"lopsided receive" needs the same channel, codebook, repair and format.',
  flags: {
    ...MESSAGE_FLAGS,
    call: { value: 'TEXT', help: 'put this plain text before each message, as "TEXT = message ="' },
    ...KEYING_FLAGS,
    output: FLAGS.output,
    force: FLAGS.force,
  },
  examples: [
    'echo "We are safe." | lopsided send',
    'lopsided send --repair 2 --call "K1ABC DE W2XYZ" log.txt',
    'lopsided send --format wav --wpm 25 --call W2XYZ log.txt -o log.wav',
    'lopsided send -c binary --format packed readings.txt > /dev/ttyUSB0',
  ],
  async run(values, [file]) {
    const inputs = new Inputs();
    const format = values.format ?? (/\.wav$/i.test(values.output ?? '') ? 'wav' : undefined);
    const options = await readMessageOptions(inputs, { ...values, format });
    const plan = resolveMessages({ ...options, ...readKeying(values) });
    const sender = new MessageSender(plan, values.call);
    const input = inputs.open(file);
    const output = openOutput(inputs, values.output, values.force);
    if (output.isTerminal && plan.medium !== 'text')
      refuseOption('only text can go to a terminal; name a file with -o');
    function* send(line: Uint8Array, number: number): Generator<Uint8Array | Promise<void>> {
      try {
        yield* sender.write(line);
      } catch (error) {
        if (!(error instanceof LopsidedError) || error.code !== 'LIMIT_EXCEEDED') throw error;
        process.exitCode = 1;
        yield printError(`lopsided: line ${number} was not sent: ${showError(error)}\n`);
      }
    }
    const codec = byLine(send, () => sender.end());
    const written = await convertFile(input, codec, output);
    if (plan.medium === 'wav') output.rewrite?.(sound().wavHeader(written));
    if (written > 0 || !process.exitCode) await output.commit();
  },
});
