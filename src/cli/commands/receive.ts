// `lopsided receive`: prints each message the moment it is verified, and reports those that were mended or ruined.

import { type Codec, isPause, type Pause } from '../../codec/codec.js';
import { refuseOption } from '../../errors.js';
import { MessageReceiver, type Reception } from '../../link/message-pipes.js';
import { resolveMessages } from '../../link/resolve.js';
import { sound } from '../../medium/sound/medium.js';
import { defineCommand } from '../command-line.js';
import { formatMessage, formatReceptionAsJson, showMends } from '../display/messages.js';
import { showError } from '../display/phrases.js';
import { convertFile } from '../io/convert.js';
import { Inputs } from '../io/input.js';
import { openOutput } from '../io/output.js';
import { printError } from '../io/system.js';
import { MESSAGE_FLAGS, readMessageOptions } from './flags.js';

export const command = defineCommand({
  operands: '[FILE]',
  description:
    'Print the messages in FILE, or in standard input, each as soon as it is verified. What was mended, and any\n' +
    'message that is ruined, is reported on standard error. The exit status is 1 if one was ruined.\n' +
    'WAV sound is recognised, and its pitch and speed are found.',
  flags: {
    ...MESSAGE_FLAGS,
    json: { help: 'print a line of JSON for each message, ruined ones too' },
    plain: { help: 'print Morse sound as it is heard, with no decoding and no check' },
  },
  examples: [
    'lopsided send | lopsided receive',
    'lopsided receive --repair 2 --json copied.txt',
    'arecord -f S16_LE | lopsided receive',
    'lopsided receive --plain beacon.wav',
  ],
  async run(values, [file]) {
    const inputs = new Inputs();
    if (values.plain) {
      const allowed = values.format === 'wav' ? ['plain', 'format'] : ['plain'];
      const other = Object.keys(values).find((flag) => !allowed.includes(flag));
      if (other) refuseOption(`--plain copies ordinary Morse from sound, so it takes no --${other}`);
      await convertFile(inputs.open(file), sound().copyPlain(), openOutput(inputs));
      return;
    }
    const receiver = new MessageReceiver(resolveMessages(await readMessageOptions(inputs, values)));
    const input = inputs.open(file);
    const output = openOutput(inputs);
    function* report(receptions: Iterable<Reception | Pause>): Generator<Uint8Array | Pause> {
      for (const reception of receptions) {
        if (isPause(reception)) {
          yield reception;
          continue;
        }
        if ('error' in reception) {
          process.exitCode = 1;
          yield printError(`lopsided: ${showError(reception.error)}\n`);
        } else if (reception.repaired > 0) yield printError(showMends(reception));
        if (values.json) yield formatReceptionAsJson(reception);
        else if ('data' in reception) yield formatMessage(reception.data, output.isTerminal);
      }
    }
    const codec: Codec = { write: (chunk) => report(receiver.write(chunk)), end: () => report(receiver.end()) };
    await convertFile(input, codec, output);
  },
});
