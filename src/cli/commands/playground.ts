// `lopsided playground`: writes the page that scripts/build-playground.mjs made of examples/playground.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { refuseOption } from '../../errors.js';
import { defineCommand } from '../command-line.js';
import { Inputs } from '../io/input.js';
import { openOutput } from '../io/output.js';
import { systemCall } from '../io/system.js';
import { FLAGS } from './flags.js';

export const command = defineCommand({
  operands: '',
  description:
    'Write the playground: one HTML file in which to send and receive messages, as letters or sound, and build codes.\n' +
    'Open it in a browser. It needs no server and no network. Two devices that have it can talk through the air.',
  flags: { output: { ...FLAGS.output, value: 'FILE' }, force: FLAGS.force },
  examples: ['lopsided playground -o playground.html'],
  async run(values) {
    const output = openOutput(new Inputs(), values.output, values.force);
    if (output.isTerminal) refuseOption('the page is no use on a terminal; name a file, as in "-o playground.html"');
    // This module is bundled into dist/cli/main.cjs.
    const path = join(__dirname, '../playground.html');
    await output.write(systemCall(`read ${path}`, () => readFileSync(path)));
    await output.commit();
  },
});
