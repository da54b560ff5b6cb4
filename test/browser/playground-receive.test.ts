// The playground's Receive tab, in Chromium.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/command.js';
import { keyed, mixed, noisy, RATE, signsOf, wavOf } from '../support/radio.js';
import { launch } from './chromium.js';
import {
  AWKWARD,
  buttonsWhileBusy,
  choose,
  copied,
  drop,
  expectProblemBeside,
  JOINED,
  leaveAndReturn,
  open,
  output,
  press,
  SENTENCE,
  saved,
  set,
  textOf,
  textsOf,
  turnTo,
} from './playground.js';

const lettersFor = (message, flags = '') => String(output(`send ${flags}`.trim(), message)).trim();
const messagesOn = (page) => textsOf(page, '.contents pre');
const changed = (letters, place) =>
  letters.slice(0, place) + (letters[place] === 'Q' ? 'X' : 'Q') + letters.slice(place + 1);

/** The samples of a WAV file that lopsided wrote. */
const samplesOf = (file) =>
  Float32Array.from({ length: (file.length - 44) / 2 }, (_, index) => file.readInt16LE(44 + 2 * index) / 2 ** 15);

describe('letters', () => {
  test('it opens on a message that is mended, and shows the letters as heard and the mend', async () => {
    const page = await open('receive');
    const heard = await page.inputValue('#heard');
    expect(await messagesOn(page)).toEqual([String(output('receive', heard)).trim()]);
    expect(await textOf(page, '.outcome')).toBe('Verified, with 1 error mended');
    expect(await textsOf(page, '#receptions dd')).toEqual([heard, '"A" was heard as "I" at letter 22.']);
    expect(await textsOf(page, '#receptions mark')).toEqual(['I']);
    expect((await textsOf(page, '#heard-picture text')).slice(1).join('')).toBe(heard);
  });

  test('each line has its own fate, and only what is verified is shown as text or taken away', async () => {
    const page = await open('receive');
    const [first, second, third] = lettersFor(`${JOINED.join(' ')}\n${SENTENCE}\n${AWKWARD}`).split('\n');
    await set(page, { heard: [first, second.slice(0, -4), changed(third, 9), 'Hello there'].join('\n') });
    expect(await textOf(page, '#received-verdict')).toBe('2 messages verified, 2 not received');
    expect(await textsOf(page, '.outcome')).toEqual([
      'Verified',
      'Not received',
      'Verified, with 1 error mended',
      'Not received',
    ]);
    expect(await messagesOn(page)).toEqual([JOINED.join(' '), expect.stringContaining('<img src=x')]);
    expect(await page.locator('img').count()).toBe(0);
    expect(await textOf(page, '#receptions')).not.toContain('Storm');
    expect(await copied(page, '#received-buttons')).toBe(`${JOINED.join(' ')}\n${AWKWARD.split('\n')[0]}\n`);
    expect(await buttonsWhileBusy(page, 'heard', second)).toEqual([]);
    expect(String(await saved(page, '.contents'))).toBe(SENTENCE);
  });

  test('other settings are named and not guessed, and the right ones outlast Back', async () => {
    const page = await open('receive');
    await set(page, { heard: lettersFor('Впереди шторм', '-c morse --codebook russian --repair 2') });
    expect(await messagesOn(page)).toEqual([]);
    expect(await textOf(page, '.cause')).toContain('it fits the codebook russian, the channel morse, repair 2');
    await set(page, { 'their-language': 'russian', 'their-channel': 'rll:2,7' });
    await expectProblemBeside(page, 'their-language', /not built in/);
    await set(page, { 'their-channel': 'morse', 'their-repair': '2' });
    await leaveAndReturn(page);
    expect(await messagesOn(page)).toEqual(['Впереди шторм']);
  });

  test('no part of a stream that is cut is shown, and a long one says that only its start is', async () => {
    const page = await open('receive');
    const text = `${SENTENCE}. `.repeat(900);
    const stream = output('encode -c dna --block-size 4K --effort good', text);
    await choose(page, 'whole.lop', stream);
    expect(await textOf(page, '#received-verdict')).toBe('1 stream verified');
    expect(await textOf(page, '.contents .cut')).toContain('Only the first 20,000 characters');
    expect(String(await saved(page, '.contents'))).toBe(text);
    const letters = output('encode -c cw --block-size 4K --format text', text);
    await choose(
      page,
      'cut.txt',
      Buffer.from(String(letters.subarray(0, letters.length / 2)).replace(/.{60}/g, '$&\n')),
    );
    expect(await textsOf(page, '.outcome')).toEqual(['Not received']);
    expect(await messagesOn(page)).toEqual([]);
  });
});

describe('sound', () => {
  test("the command's WAV files are read, and so is what Send saves", async () => {
    const page = await open('receive');
    await choose(page, 'sent.wav', output('send --format wav --wpm 35 --pitch 900 --call W2XYZ', `${SENTENCE}\nOver`));
    expect(await messagesOn(page)).toEqual([SENTENCE, 'Over']);
    expect(await page.locator('#heard-picture path').count()).toBe(1);
    await choose(page, 'stream.wav', output('encode -c cw --codebook english --format wav --wpm 40', 'Over'));
    expect(await messagesOn(page)).toEqual(['Over']);

    await turnTo(page, 'Send');
    await set(page, { message: 'こんにちは', language: 'japanese', speed: '35' });
    const file = await saved(page, '#sound-buttons');
    await turnTo(page, 'Receive');
    await set(page, { 'their-language': 'japanese' });
    await drop(page, 'message.wav', file, 'audio/wav');
    expect(await messagesOn(page)).toEqual(['こんにちは']);
  });

  test('a letter that was keyed wrong is mended; ordinary Morse, a cut message and noise give no text', async () => {
    const page = await open('receive');
    const letters = lettersFor('We are safe.');
    const hear = (samples) => choose(page, 'heard.wav', wavOf(noisy(samples, 15)));
    await hear(keyed(signsOf(changed(letters, 5))));
    expect(await messagesOn(page)).toEqual(['We are safe.']);
    expect(await textsOf(page, '#receptions mark')).toEqual(['Q']);
    await hear(keyed(signsOf('CQ CQ DE W2XYZ')));
    expect(await textsOf(page, '.cause, #receptions dd')).toEqual([
      'This is ordinary Morse and no message.',
      'CQ CQ DE W2XYZ',
    ]);
    await hear(keyed(signsOf(letters.slice(0, -3))));
    expect(await textsOf(page, '.outcome')).toEqual(['Not received']);
    await hear(new Float32Array(3 * RATE));
    expect(await textOf(page, '#received-verdict')).toBe('No message was heard in this sound');
  });

  test('a recording that is not WAV is read by the browser, or refused by name', async () => {
    const page = await open('receive');
    await choose(page, 'memo.flac', flacOf(samplesOf(output('send --format wav --wpm 35', 'We are safe.'))));
    expect(await messagesOn(page)).toEqual(['We are safe.']);
    await choose(page, 'memo.mp3', Buffer.from('ID3\x03\0 and nothing more'));
    await expectProblemBeside(page, 'heard', /MP3/);
    expect(await messagesOn(page)).toEqual([]);
  });
});

describe('the microphone', () => {
  /** Keeps what the page asks for, and what it is given. */
  const prepare = () => {
    const { getUserMedia } = MediaDevices.prototype;
    MediaDevices.prototype.getUserMedia = async function (constraints) {
      const stream = await getUserMedia.call(this, constraints);
      [globalThis.track] = stream.getTracks();
      return stream;
    };
  };

  test('a message that one page keys crosses a room, and another page verifies it', async () => {
    const sender = await open();
    await set(sender, { message: 'We are safe.' });
    const samples = samplesOf(await saved(sender, '#sound-buttons')).map((sample) => sample / 10);
    const path = join(temporaryFolder(), 'air.wav');
    writeFileSync(
      path,
      wavOf(noisy(mixed(mixed(samples, samples, -8, 0.013), samples, -14, 0.037), 10), { rate: 48_000 }),
    );

    // The file plays over and over, so a busy machine that drops some of it only takes longer.
    const browser = await launch([
      '--use-fake-device-for-media-stream',
      '--use-fake-ui-for-media-stream',
      `--use-file-for-fake-audio-capture=${path}`,
    ]);
    onTestFinished(() => browser.close());
    const page = await open('receive', { browser, prepare });
    await press(page, 'Listen');
    await page.locator('.contents pre').first().waitFor({ timeout: 100_000 });
    expect(await textOf(page, '.contents pre')).toBe('We are safe.');
    expect(await textOf(page, '#heard-note')).toMatch(/loudness of the .*seconds/);
    expect(await page.evaluate('track.getSettings()')).toMatchObject({
      echoCancellation: false,
      noiseSuppression: false,
      autoGainControl: false,
    });

    await press(page, 'Stop listening');
    expect(await page.evaluate('track.readyState')).toBe('ended');
    await page.getByRole('button', { name: 'Listen through' }).waitFor();
    expect(new Set(await messagesOn(page))).toEqual(new Set(['We are safe.']));

    await press(page, 'Listen');
    await expect.poll(() => page.evaluate('track.readyState')).toBe('live');
    await turnTo(page, 'Build');
    expect(await page.evaluate('track.readyState')).toBe('ended');
  });

  test.each([
    [
      'is refused',
      () => {
        MediaDevices.prototype.getUserMedia = () => Promise.reject(new DOMException('', 'NotAllowedError'));
      },
      /allow it for this page/,
    ],
    [
      'is hidden, as over plain HTTP',
      () => delete Navigator.prototype.mediaDevices,
      /from a file, from localhost or over HTTPS/,
    ],
  ])('if it %s, the page says what to do', async (_, prepare, words) => {
    const page = await open('receive', { prepare });
    await press(page, 'Listen');
    await expect.poll(() => textOf(page, '#received > .problem')).toMatch(words);
    expect(await textOf(page, '#listen')).toBe('Listen through the microphone');
  });
});

/** A FLAC file (RFC 9639) of one channel at 8,000 samples a second, whose frames hold the samples as they are. */
function flacOf(samples) {
  const FRAME_SAMPLES = 4096;
  const crcOf = (bytes, bits, polynomial) =>
    bytes.reduce((crc, byte) => {
      let next = crc ^ (byte << (bits - 8));
      for (let bit = 0; bit < 8; bit++) next = ((next << 1) ^ (next >> (bits - 1) ? polynomial : 0)) & (2 ** bits - 1);
      return next;
    }, 0);
  const short = (value) => [(value >> 8) & 0xff, value & 0xff];
  const frames = Array.from({ length: Math.floor(samples.length / FRAME_SAMPLES) }, (_, index) => {
    const head = [0xff, 0xf8, 0xc4, 0x08, index];
    const part = [...samples.subarray(index * FRAME_SAMPLES, (index + 1) * FRAME_SAMPLES)];
    const frame = [...head, crcOf(head, 8, 0x07), 0x02, ...part.flatMap((sample) => short(sample * 2 ** 15))];
    return Buffer.from([...frame, ...short(crcOf(frame, 16, 0x8005))]);
  });
  const count = (frames.length * FRAME_SAMPLES).toString(16).padStart(9, '0');
  const start = Buffer.from(
    `664c614380000022 1000 1000 000000 000000 01f400f${count}${'00'.repeat(16)}`.replaceAll(' ', ''),
    'hex',
  );
  return Buffer.concat([start, ...frames]);
}
