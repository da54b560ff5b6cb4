// `lopsided train`: learns a codebook from the lines of logs, and reports how it did on lines that it held back.

import { isatty } from 'node:tty';
import { getChannel } from '../../channel/channel.js';
import { formatCodebook } from '../../codebook/codebook.js';
import { MOST_MERGES } from '../../codebook/train/merge.js';
import { Sample } from '../../codebook/train/sample.js';
import { checkTraining, type Trained, train } from '../../codebook/train/train.js';
import { checkWhole } from '../../errors.js';
import { showText } from '../../text/display.js';
import { showBytes, showCount, showNumber } from '../../text/numbers.js';
import { defineCommand } from '../command-line.js';
import { Inputs } from '../io/input.js';
import { readLog } from '../io/log.js';
import { ReportOutputs } from '../io/output.js';
import { withProgress, withSteps } from '../io/progress.js';
import { FLAGS, readChannel, readCodebook, readNumber } from './flags.js';

function describe({ learned }: Trained, sample: Sample): string {
  if (!learned) return 'the log has no text, so the codebook was only rebuilt for the channel\n';
  const { usedBytes, tokenCount, contextCount, heldBackCount, bitsPerCharacter } = learned;
  const source = usedBytes < sample.totalBytes ? `a sample of ${showBytes(usedBytes)} out of ` : '';
  const result =
    bitsPerCharacter === undefined
      ? 'one line is too few to hold any back, so the codebook is untested'
      : `${bitsPerCharacter.toFixed(2)} bits a character on ${showCount(heldBackCount, 'held-back line')}`;
  const size = `${showNumber(tokenCount)} tokens in ${contextCount} contexts`;
  return `${size}, learned from ${source}${showBytes(sample.totalBytes)}\n${result}\n`;
}

export const command = defineCommand({
  operands: '[FILE...]',
  description:
    'Learn a codebook from the FILEs, or from standard input, in which each line is a message.\n' +
    'With --from and no text, rebuild that codebook for another channel.',
  flags: {
    channel: { ...FLAGS.channel, help: 'a name, costs or a JSON file; see "lopsided channels" (cw)' },
    from: { value: 'CODEBOOK', help: 'add to a language, such as "english", or to a learned codebook' },
    tokens: { value: 'N', help: 'learn at most N tokens longer than a byte (16000)' },
    output: { ...FLAGS.output, value: 'CODEBOOK' },
    force: FLAGS.force,
  },
  examples: [
    'lopsided train -c binary readings.jsonl -o sensors.json',
    'lopsided train --from english contacts.log -o radio.json',
    'lopsided train --from german -c rll:2,7 -o german-rll.json < /dev/null',
  ],
  async run(values, files) {
    const inputs = new Inputs();
    const tokens = readNumber('--tokens', values.tokens);
    if (tokens !== undefined) checkWhole('--tokens', tokens, 0, MOST_MERGES);
    const given = await readChannel(inputs, values.channel);
    // A language's tables are the same on every channel.
    const from = await readCodebook(inputs, values.from, getChannel('binary'));
    const channel = checkTraining(given, from);
    // Nobody types a log in order to add to a codebook.
    const paths = files.length > 0 || (from && isatty(0)) ? files : ['-'];
    const logs = paths.map((path) => inputs.open(path));
    const outputs = new ReportOutputs([values.output ?? '-']);
    outputs.open(inputs, values.force);

    const sample = new Sample();
    for (const log of logs)
      await readLog(withProgress(log), log.name, (bytes, start, end) => sample.add(bytes, start, end));
    const trained = await withSteps(train(sample.messages, channel, from, tokens));
    await outputs.save([formatCodebook(trained.codebook)]);
    await outputs.report(describe(trained, sample) + (values.output ? `saved in ${showText(values.output)}\n` : ''));
  },
});
