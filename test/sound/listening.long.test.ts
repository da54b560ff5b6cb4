import { expect, test } from 'vitest';
import { english } from '../../src/codebook/languages.js';
import { createReceiver, decode, encode } from '../../src/index.js';
import { MessageLink } from '../../src/link/messages.js';
import { resolveMessages } from '../../src/link/resolve.js';
import { receiveSound } from '../../src/link/sound-messages.js';
import { faded, keyed, mixed, noisy, RATE, signsOf, wavOf } from '../support/radio.js';
import { copy, lettersOf, receive, SENTENCE, send, signsFor } from './support.js';

const SIGNS = signsFor(SENTENCE);
const PROSE = 'CQ CQ DE DL1ABC = UR RST 579, NAME IS KARL. QTH NEAR BONN / HW?';
const tone = (length: number, pitch: number) =>
  Float32Array.from({ length }, (_, index) => 0.05 * Math.sin((2 * Math.PI * pitch * index) / RATE));

const PATHS = {
  '12 words a minute at -12 dB': (seed) => noisy(keyed(SIGNS, { wpm: 12, seed }), -12, seed),
  '35 words a minute at -7 dB': (seed) => noisy(keyed(SIGNS, { wpm: 35, pitch: 2113, seed }), -7, seed),
  'hand keying': (seed) => noisy(keyed(SIGNS, { unevenness: 0.15, seed }), -3, seed),
  drift: (seed) => noisy(keyed(SIGNS, { drift: 0.4, seed }), -6, seed),
  'Farnsworth gaps': (seed) => noisy(keyed(SIGNS, { stretch: 4, seed }), -3, seed),
  'a loud echo': (seed) => noisy(mixed(keyed(SIGNS, { seed }), keyed(SIGNS, { seed }), -5, 0.11), 0, seed),
  fading: (seed) => noisy(faded(keyed(SIGNS, { seed }), 14, 2, seed), 12, seed),
  'a second station': (seed) =>
    noisy(mixed(keyed(SIGNS, { seed }), keyed(signsOf(PROSE), { pitch: 850 }), -6), -3, seed),
  'a steady carrier': (seed) => noisy(mixed(keyed(SIGNS, { seed }), tone(30 * RATE, 1000), 6), 0, seed),
};

test.each(Object.keys(PATHS))('a message arrives through %s', async (name) => {
  for (const seed of [1, 2, 3]) expect(await receive(wavOf(PATHS[name](seed)))).toEqual([SENTENCE]);
});

test('the check chooses a text that was not the likeliest, and counts its errors', async () => {
  const repairs = [];
  for (const seed of [1, 2, 3, 4]) {
    const [{ data, repaired }] = await createReceiver()
      .end(wavOf(noisy(keyed(SIGNS, { seed }), -11, seed)))
      .toArray();
    expect(Buffer.from(data).toString()).toBe(SENTENCE);
    repairs.push(repaired);
  }
  expect(Math.max(...repairs)).toBeGreaterThan(0);
});

test.each([0, 1])('at repair %i, candidates and mending stay within the stated chance', (repair) => {
  const letters = lettersOf(SENTENCE, { repair });
  const ruined = [...letters].reverse().join('');
  for (const count of [1, 5, 100, 100_000]) {
    const link = new MessageLink(resolveMessages({ repair, format: 'text' }));
    let tries = 0;
    link.code.read = () => void tries++;
    // Each letter can be changed in 35 ways or dropped, and one of 36 can be put before it.
    link.code.mend = () => {
      tries += repair * 72 * letters.length;
      return [];
    };
    receiveSound(link, {
      seconds: 0,
      isInBackground: false,
      likeliest: ruined,
      copies: () => ({ plain: ruined, candidates: Array(count).fill(ruined) }),
    });
    expect(tries).toBeGreaterThan(0);
    expect(tries / 2 ** link.code.checkBits(letters.length - 5)).toBeLessThanOrEqual(repair ? 2 ** -11 : 1e-4);
  }
});

test('what an operator keys is read: groups, a call, a wrong letter, and messages with short pauses', async () => {
  const letters = lettersOf(SENTENCE);
  const wrong = letters.slice(0, 9) + (letters[9] === 'Q' ? 'X' : 'Q') + letters.slice(10);
  const heard = (text: string) => receive(wavOf(keyed(signsOf(text), { wpm: 35 })));
  expect(await heard(wrong.replace(/.{5}(?=.)/g, '$& '))).toEqual([SENTENCE]);
  expect(await heard(`K1ABC DE W2XYZ = ${wrong} =`)).toEqual([SENTENCE]);
  expect(await heard(`DE W2XYZ ${letters} ${letters}`)).toEqual([SENTENCE, SENTENCE]);
});

test('silence, noise, a carrier and ordinary Morse give no message', async () => {
  const silence = new Float32Array(60 * RATE);
  const bursts = noisy(silence, -10).map((sample, index) => sample * (Math.floor(index / 7000) % 3 ? 0 : 1));
  for (const samples of [
    silence,
    noisy(silence, 0),
    bursts,
    noisy(tone(silence.length, 640), 0),
    tone(silence.length, 640),
  ]) {
    expect(await receive(wavOf(samples))).toEqual([]);
  }
  const [{ error }] = await createReceiver()
    .end(wavOf(keyed(signsOf(PROSE), { wpm: 35 })))
    .toArray();
  expect(error.message).toMatch(/ordinary Morse.*--plain/);
});

test.each([{ wpm: 8 }, { wpm: 25, unevenness: 0.08 }, { wpm: 30, stretch: 2.5 }])(
  'ordinary Morse is copied at %o',
  (fist) => {
    expect(copy(wavOf(noisy(keyed(signsOf(PROSE), fist), 3)))).toBe(`${PROSE}\n`);
  },
);

test.each(['cw', 'morse'])('messages on %s arrive in order, however long or short', async (channel) => {
  const texts = ['', SENTENCE.repeat(8), 'é'];
  expect(await receive(await send(texts, { channel, wpm: 45 }), { channel })).toEqual(texts);
});

test.each([
  { channel: 'cw', wpm: 5, pitch: 250 },
  { channel: 'cw', wpm: 60, parity: 0.5 },
  { channel: 'morse', wpm: 40, pitch: 2500 },
  { channel: 'morse', wpm: 55, parity: 0.5 },
])('a stream with long runs of dots names its own channel, at %o', (options) => {
  const data = new Uint8Array(options.parity ? 40 : 0);
  expect(Array.from(decode(encode(data, { ...options, format: 'wav' })))).toEqual(Array.from(data));
});

test.each(['cw', 'morse'])('a bare message on %s is read as its codebook says', (channel) => {
  const options = { codebook: english(channel), bare: true };
  expect(Buffer.from(decode(encode('Go.', { ...options, format: 'wav' }), options)).toString()).toBe('Go.');
});
