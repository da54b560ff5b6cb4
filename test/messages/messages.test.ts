import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lettersOf } from '../../src/channel/spelling.js';
import { english } from '../../src/codebook/english/index.js';
import {
  createReceiver,
  createSender,
  decodeMessage,
  encode,
  encodeMessage,
  getChannel,
  parseCodebook,
} from '../../src/index.js';
import { seededRandom } from '../../src/simulate/random.js';
import { readCodebook } from '../reference/codebook.js';
import { ReferenceMessages } from '../reference/messages.js';
import { ROOT } from '../support/command.js';
import { miscopy } from '../support/miscopy.js';
import { madeUpText, wordsCodebook } from '../support/streams.js';

const SENTENCE = 'We are safe, and will call at nine.';
const CHANNELS = ['binary', 'telegraph', 'morse', 'cw', 'rll:2,7', [1, 2.5, 7], { ' a': 1, 'b ': 2, c: 2 }];
const text = (bytes) => Buffer.from(bytes).toString();
const bookOn = (channel) => wordsCodebook(channel, madeUpText(300));
const referenceFor = (codebook, repair) =>
  new ReferenceMessages(readCodebook(JSON.parse(JSON.stringify(codebook))), repair);
const BAD_MESSAGE = expect.objectContaining({ code: 'BAD_MESSAGE' });

function randomBelow(seed) {
  const random = seededRandom(seed);
  return (limit) => Math.floor(random() * limit);
}

function spelled(data, link) {
  const { spellings } = getChannel(link.codebook.channel);
  return lettersOf(text(encodeMessage(data, link)), spellings).map((letter) => spellings[letter]);
}

function outcomeOf(letters, link) {
  try {
    const { data, repaired } = decodeMessage(letters, link);
    return { text: text(data), repaired };
  } catch (error) {
    expect(error).toEqual(BAD_MESSAGE);
    return undefined;
  }
}

describe.each(CHANNELS.map((channel) => [channel]))('on %j', (description) => {
  const codebook = bookOn(description);
  const channel = getChannel(description);

  test.each([0, 1, 2])('any bytes come back at repair %i, and the reference reads them too', async (repair) => {
    const reference = referenceFor(codebook, repair);
    const messages = [
      new Uint8Array(0),
      Buffer.from(madeUpText(30)),
      ...fc.sample(fc.uint8Array({ size: 'medium' }), 6),
    ];
    for (const format of ['text', 'packed']) {
      const link = { codebook, repair, format };
      for (const data of messages)
        expect(decodeMessage(encodeMessage(data, link), link)).toEqual({ data: Buffer.from(data), repaired: 0 });
      const sender = createSender(link);
      for (const data of messages) sender.write(data);
      const pipe = Buffer.concat(await sender.end().toArray());
      const read = Array.from(reference.lettersIn(pipe, format), (letters) => reference.read(letters));
      expect(read).toEqual(messages.map((data) => Uint8Array.from(data)));
    }
  });

  test.each([1, 2])('%i errors are mended', (repair) => {
    const link = { codebook, repair, format: 'text' };
    const below = randomBelow(repair);
    const outcomes = Array.from({ length: 40 }, (_, length) => {
      const sent = madeUpText(20).toString().slice(0, length);
      let letters = spelled(sent, link);
      for (let error = 0; error < repair; error++) letters = miscopy(letters, channel, below);
      const outcome = outcomeOf(letters.join(''), link);
      expect(outcome?.text ?? sent).toBe(sent);
      return outcome;
    });
    expect(outcomes.filter((outcome) => !outcome).length).toBeLessThanOrEqual(1);
  });
});

test.each([
  ['telegraph', 1, 60],
  ['rll:2,7', 1, 30],
  ['binary', 2, 4],
])('on %s at repair %i, the search agrees with trying every edit', (name, repair, trials) => {
  const link = { codebook: bookOn(name), repair, format: 'text' };
  const [reference, channel, below] = [referenceFor(link.codebook, repair), getChannel(name), randomBelow(7)];
  for (let trial = 0; trial < trials; trial++) {
    let letters = spelled(
      madeUpText(3)
        .toString()
        .slice(0, repair === 2 ? 1 : trial % 9),
      link,
    );
    for (let error = 0; error <= trial % (repair + 1); error++) letters = miscopy(letters, channel, below);
    const expected = reference.decode(letters.map((spelling) => channel.spellings.indexOf(spelling)));
    expect(outcomeOf(letters.join(''), link)).toEqual(
      expected && { text: text(expected.data), repaired: expected.repaired },
    );
  }
});

describe('in English on cw', () => {
  const link = { codebook: english('cw'), repair: 1, format: 'text' };
  const letters = text(encodeMessage(SENTENCE, link));

  test('every change of one letter is refused at repair 0', () => {
    const unmended = { ...link, repair: 0 };
    const sent = spelled(SENTENCE, unmended);
    const changes = sent.flatMap((old, place) =>
      [...'ETAQ5'].filter((letter) => letter !== old).map((letter) => sent.with(place, letter).join('')),
    );
    expect(changes.filter((changed) => outcomeOf(changed, unmended))).toEqual([]);
  });

  test.each([
    ['A', 'ET'],
    ['ET', 'A'],
    ['E', 'I'],
    ['T', '?'],
    ['RK', '.'],
  ])('%s heard as %s is one error', (sent, heard) => {
    const count = Array.from({ length: 999 }, (_, number) => `${number}`).find((each) =>
      text(encodeMessage(each, link)).includes(sent),
    );
    expect(outcomeOf(text(encodeMessage(count, link)).replace(sent, heard), link)).toEqual({
      text: count,
      repaired: 1,
    });
  });

  test('case and groups of five are no errors', () => {
    expect(outcomeOf(letters.toLowerCase().replace(/.{5}/g, '$& '), link)).toEqual({ text: SENTENCE, repaired: 0 });
  });

  test.each([
    [{ repair: 2 }, 'fits repair 1'],
    [{ repair: 0 }, 'fits repair 1'],
    [{ codebook: english('morse') }, 'fits the channel cw'],
    [{ codebook: bookOn('cw') }, 'fits the codebook english'],
    [{ format: 'packed' }, 'fits the format text'],
  ])('wrong setting %# is refused, and the right one named', (wrong, hint) => {
    expect(() => decodeMessage(letters, { ...link, ...wrong })).toThrow(hint);
  });

  test.each([
    [1, 1024],
    [2, 256],
  ])('at repair %i the limit is %i bytes, whatever they are', (repair, most) => {
    const data = Buffer.from(Array.from({ length: most + 1 }, (_, index) => (index * 151) & 255));
    const sent = encodeMessage(data.subarray(1), { ...link, repair });
    expect(decodeMessage(sent.subarray(repair), { ...link, repair })).toEqual({
      data: data.subarray(1),
      repaired: repair,
    });
    expect(() => encodeMessage(data, { ...link, repair })).toThrow(/use encode/);
  });

  test('a channel with state is refused', () => {
    expect(() => encodeMessage('a', { channel: 'dna' })).toThrow(/has state/);
  });
});

test('packed on binary, repair 0 adds at most 3 bytes to the codewords', () => {
  const codebook = english('binary');
  for (let length = 0; length <= SENTENCE.length; length++) {
    const data = SENTENCE.slice(0, length);
    const bits = text(encode(data, { codebook, bare: true, format: 'text' })).trim().length;
    expect(encodeMessage(data, { codebook, repair: 0 }).length).toBeLessThanOrEqual(Math.ceil(bits / 8) + 3);
  }
});

test.each(['text', 'packed'])('a receiver of %s can join at any byte, and take one byte at a time', async (format) => {
  const link = { codebook: english('cw'), repair: 0, format };
  const sender = createSender(link);
  for (const message of ['first', '', 'last']) sender.write(message);
  const pipe = Buffer.concat(await sender.end().toArray());
  for (let start = 1; start < encodeMessage('first', link).length; start++) {
    const receiver = createReceiver(link);
    for (const byte of pipe.subarray(start)) receiver.write(Uint8Array.of(byte));
    const received = await receiver.end().toArray();
    expect(received.map(({ data, error }) => error?.code ?? text(data))).toEqual(['BAD_MESSAGE', '', 'last']);
  }
});

describe('the golden messages', () => {
  const read = (name) => readFileSync(join(ROOT, 'test/golden/messages', name));
  const { messages, pipes } = JSON.parse(read('pipes.json'));

  test.each(pipes)(
    '$file is read by both decoders, and written the same today',
    async ({ file, book, channel, repair, format }) => {
      const codebook = book === 'english' ? english(channel) : parseCodebook(read(book));
      const link = { codebook, repair, format };
      const received = await createReceiver(link).end(read(file)).toArray();
      expect(received.map(({ data }) => data.toString('hex'))).toEqual(messages);
      const reference = referenceFor(codebook, repair);
      expect(
        Array.from(reference.lettersIn(read(file), format), (letters) =>
          Buffer.from(reference.read(letters)).toString('hex'),
        ),
      ).toEqual(messages);
      const sender = createSender(link);
      for (const message of messages) sender.write(Buffer.from(message, 'hex'));
      expect(Buffer.concat(await sender.end().toArray())).toEqual(read(file));
    },
  );
});
