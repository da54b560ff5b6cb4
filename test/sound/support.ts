import { convert } from '../../src/codec/codec.js';
import { createReceiver, createSender, encodeMessage } from '../../src/index.js';
import { copyPlain } from '../../src/medium/sound/index.js';
import { signsOf } from '../support/radio.js';

export const SENTENCE = 'The ferry leaves at noon.';

export const lettersOf = (text: string, options = {}) =>
  Buffer.from(encodeMessage(text, { ...options, format: 'text' })).toString();

/** The dots and dashes of a message on `cw`. */
export const signsFor = (text: string, options = {}) => signsOf(lettersOf(text, options));

export async function send(texts: string[], options = {}) {
  const sender = createSender({ ...options, format: 'wav' });
  for (const text of texts) sender.write(text);
  return Buffer.concat(await sender.end().toArray());
}

/** The text of each message, or the code of its error. */
export async function receive(wav: Uint8Array, options = {}) {
  const received = await createReceiver(options).end(wav).toArray();
  return received.map(({ data, error }) => error?.code ?? Buffer.from(data).toString());
}

export const copy = (wav: Uint8Array) => Buffer.concat([...convert(copyPlain(), wav)]).toString();

export const samplesOf = (wav: Buffer) =>
  Float32Array.from({ length: (wav.length - 44) / 2 }, (_, index) => wav.readInt16LE(44 + 2 * index) / 2 ** 15);
