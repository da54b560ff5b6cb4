// `lopsided check`: verifies a certificate that `build --certificate` or another program wrote.

import { checkCertificate } from '../../certificate/check.js';
import { LopsidedError, resultOrError } from '../../errors.js';
import { gapOf } from '../../solver/core/solution.js';
import { parseJson } from '../../text/json.js';
import { defineCommand } from '../command-line.js';
import { showFacts } from '../display/columns.js';
import { formatJson, showProvedGap } from '../display/phrases.js';
import { Inputs } from '../io/input.js';
import { print } from '../io/system.js';
import { FLAGS } from './flags.js';

const SAMPLE_BYTES = 4096;

/** A file that is not JSON, and does not start like it, is most likely an encoded stream. */
function readCertificate(bytes: Uint8Array): unknown {
  const value = resultOrError(() => parseJson(bytes, 'INVALID_CERTIFICATE'));
  if (!(value instanceof LopsidedError)) return value;
  // Without its zeros, UTF-16 reads as ASCII.
  const sample = String.fromCharCode(...bytes.subarray(0, SAMPLE_BYTES).filter(Boolean));
  if (bytes.length === 0 || /version|weights|costs?\b|codewords|lowerBound|proof/.test(sample)) throw value;
  const advice = 'to verify an encoded stream, use "lopsided inspect"';
  throw new LopsidedError('INVALID_CERTIFICATE', `not a certificate, which is JSON; ${advice}`);
}

export const command = defineCommand({
  operands: '[FILE]',
  description:
    'Verify a certificate in exact arithmetic: its codewords are prefix-free, they cost what it says, and no prefix\n' +
    'code costs less than its lower bound. To verify an encoded stream, use "lopsided inspect".',
  flags: { json: FLAGS.json },
  examples: ['lopsided build -c morse book.txt --certificate proof.json', 'lopsided check proof.json'],
  async run(values, [file = '-']) {
    const figures = await new Inputs().parse(file, (bytes) => checkCertificate(readCertificate(bytes)));
    const provedGap = gapOf(figures);
    if (values.json) return print(formatJson({ verified: true, ...figures, provedGap }));
    // The figures are printed whole, since a rounded bound could claim more than was proved.
    const facts = showFacts([
      ['cost', String(figures.cost)],
      ['lower bound', String(figures.lowerBound)],
      ['proved gap', provedGap === 0 ? 'none: the code is optimal' : showProvedGap(provedGap)],
    ]);
    return print(`${facts}the certificate is verified\n`);
  },
});
