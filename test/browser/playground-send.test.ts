// The playground's Send tab, in Chromium.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { madeUpText, randomBytes } from '../../bench/data.js';
import { getChannel } from '../../src/channel/channel.js';
import { lettersOf } from '../../src/channel/spelling.js';
import { NoisyChannel } from '../../src/simulate/noisy-channel.js';
import { run, temporaryFolder } from '../support/command.js';
import { settled } from './chromium.js';
import {
  AWKWARD,
  buttonsWhileBusy,
  choose,
  copied,
  drop,
  expectProblemBeside,
  JOINED,
  leaveAndReturn,
  numberIn,
  open,
  output,
  press,
  runCopied,
  SENTENCE,
  saved,
  set,
  textOf,
  textsOf,
  turnTo,
} from './playground.js';

async function barsOf(page) {
  const rows = await page
    .locator('#bars tr')
    .evaluateAll((all) => all.map(({ cells }) => [cells[0].firstChild.data.trim(), cells[2].textContent]));
  return Object.fromEntries(rows.map(([name, figure]) => [name, numberIn(figure)]));
}

async function expectCostsOfSimulate(page, flags, input) {
  const { cost, baselines } = JSON.parse(output(`simulate --json ${flags}`, input));
  const shown = await barsOf(page);
  expect(Object.keys(shown)).toHaveLength(1 + baselines.length);
  expect(shown.lopsided / cost).toBeCloseTo(1, 5);
  // A browser's gzip need not be Node's.
  for (const { name, description, cost } of baselines)
    expect(shown[description] / cost, name).toBeCloseTo(1, name === 'gzip' ? 1 : 5);
}

/** Runs the two commands of the shell card. The first must write the page's letters. Gives what the second reads. */
async function throughShell(page, cwd = temporaryFolder()) {
  const before = readdirSync(cwd);
  await runCopied(page, '#send-command', cwd);
  expect(readdirSync(cwd).sort()).toEqual([...before, 'letters.txt'].sort());
  expect(readFileSync(join(cwd, 'letters.txt')).equals(await saved(page, '#letters-buttons'))).toBe(true);
  return runCopied(page, '#read-command', cwd);
}

describe('checked messages', () => {
  test('it opens on one that beats International Morse, check and all, and shows a loss as a loss', async () => {
    const page = await open();
    const { cost, morse } = JSON.parse(output('simulate --json --repair 1', SENTENCE));
    expect(await textOf(page, '#verdict')).toBe(
      `Costs ${Math.round(100 * (1 - cost / morse.cost))}% less than International Morse`,
    );
    expect(await textsOf(page, '#signals text')).toEqual(
      expect.arrayContaining([`lopsided: ${cost} units`, `International Morse: ${morse.cost} units`, 'check', 'Storm']),
    );
    expect(await copied(page, '#letters-buttons')).toBe(String(output('send', SENTENCE)));

    await set(page, { code: 'bytes' });
    expect(await textOf(page, '#verdict')).toMatch(/^Costs [\d.]+ times as much as International Morse$/);
    expect(await textOf(page, '#terms')).toContain('other codes cost less');
    await set(page, { message: 'Впереди шторм' });
    expect(await textOf(page, '#verdict')).toContain('Huffman');
    expect(await textOf(page, '#terms')).toContain('Morse cannot send');
  });

  test("in every language, channel and level, the letters and the cost are the command's", async () => {
    const page = await open();
    for (const [language, channel, repair, message] of [
      ['english', 'rll:2,7', '0', SENTENCE],
      ['german', 'morse', '2', 'Schönen Gruß\n\nBis morgen'],
      ['spanish', 'telegraph', '1', '¿Dónde estás?'],
      ['french', 'binary', '0', 'Où es-tu ?'],
      ['portuguese', 'cw', '2', 'Até amanhã'],
      ['russian', 'cw', '1', 'Впереди шторм'],
      ['arabic', 'cw', '1', 'نحن بخير'],
      ['chinese', 'morse', '1', '我们很安全。'],
      ['japanese', 'cw', '1', 'こんにちは'],
    ]) {
      await set(page, { language, channel, repair, message });
      const flags = `-c ${channel} --codebook ${language} --repair ${repair}`;
      const letters = String(output(`send ${flags}`, message));
      expect(`${await textOf(page, '#letters pre')}\n`).toBe(letters);
      expect(await textOf(page, '#read-command pre')).toBe(`lopsided receive ${flags} letters.txt`);
      const { costs, spellings } = getChannel(channel);
      const cost = lettersOf(letters.replaceAll('\n', ''), spellings).reduce((sum, letter) => sum + costs[letter], 0);
      expect((await barsOf(page)).lopsided).toBe(cost);
      if (!message.includes('\n')) expect(numberIn(await textOf(page, '#signals text'))).toBe(cost);
    }
  });

  test('a message stays text, on the page and in the shell, which also reads it back', async () => {
    const page = await open();
    await set(page, { message: AWKWARD, rate: '0' });
    expect(await page.locator('img').count()).toBe(0);
    expect((await textsOf(page, '.arrival pre')).at(-1)).toContain('<img src=x onerror="alert(1)"> &amp;');
    expect(await textOf(page, '#signals-note')).toContain('only the start of the first of 2 messages');
    expect(String(await throughShell(page))).toBe(AWKWARD);
    await set(page, { message: JOINED.join(' ') });
    expect((await textsOf(page, '.arrival pre')).slice(1)).toEqual(Array(2).fill(JOINED.join(' ')));
  });

  test('what cannot go as a message goes as a stream, and the page says so', async () => {
    const page = await open();
    for (const [values, words] of [
      [{ repair: '2', message: 'x'.repeat(257) }, 'at most 256 bytes'],
      [{ message: SENTENCE, channel: 'dna' }, 'stand alone'],
      [{ channel: 'rll:2,7', language: 'german' }, 'not built in'],
    ]) {
      await set(page, values);
      expect(await textOf(page, '#code-note')).toContain(words);
      expect(await textOf(page, '#read-command pre')).toBe('lopsided decode letters.txt');
    }
  });
});

describe('streams', () => {
  test("on each kind of channel, the costs and letters are the command's, and Receive reads them", async () => {
    const page = await open();
    for (const [values, flags] of [
      [{ channel: 'morse', code: 'language', language: 'french', rate: '0' }, '-c morse --codebook french'],
      [{ channel: 'dna', code: 'message', language: 'english' }, '-c dna --codebook english'],
      [{ channel: 'rll:1,3', code: 'words' }, '-c rll:1,3 --symbols words'],
      [{ channel: 'rll:2,10,10', code: 'bytes' }, '-c rll:2,10,10'],
      [{ channel: 'own', own: "-'=1,$x=2.5,<b>=4" }, "-c -'=1,$x=2.5,<b>=4"],
    ]) {
      await set(page, values);
      await expectCostsOfSimulate(page, flags, SENTENCE);
      expect(String(await throughShell(page))).toBe(SENTENCE);
      expect(await page.locator('#signals path').count()).toBeGreaterThan(5);
      expect((await textsOf(page, '#arrivals pre')).slice(-2)).toEqual([SENTENCE, SENTENCE]);

      const letters = await copied(page, '#letters-buttons');
      await turnTo(page, 'Receive');
      await set(page, { heard: letters, ...(values.own && { 'their-channel': 'own', 'their-own': values.own }) });
      expect(await textsOf(page, '.contents pre')).toEqual([SENTENCE]);
      await turnTo(page, 'Send');
    }
  });

  test('an excerpt of packets says which letters it holds', async () => {
    const page = await open();
    await set(page, { channel: 'dna' });
    const [, first, last] = /^Only letters (\d+) to (\d+) /.exec(await textOf(page, '#signals-note'));
    const drawn = (await textsOf(page, '#signals text')).slice(1).join('');
    expect(drawn).toBe((await textOf(page, '#letters pre')).slice(first - 1, last));
  });

  test('a file can be chosen, dropped and removed', async () => {
    const [page, cwd] = [await open(), temporaryFolder()];
    const name = "-it's <b>$HOME\n.bin";
    const bytes = Buffer.concat([madeUpText(1_100_000), randomBytes(20_000)]);
    writeFileSync(join(cwd, name), bytes);
    await set(page, { channel: 'telegraph', rate: '0' });
    await choose(page, name, bytes);
    expect(await textOf(page, '.chosen span')).toBe("-it's <b>$HOME\n.bin, 1.1 MiB");
    await expectCostsOfSimulate(page, '-c telegraph', bytes);
    expect((await throughShell(page, cwd)).equals(bytes)).toBe(true);
    expect(await textOf(page, '#letters .cut')).toContain('Only the first');
    expect(await textsOf(page, '.outcome')).toEqual(Array(2).fill('Whole (only the first 4.0 KiB were sent)'));

    await drop(page, 'note.txt', 'dropped');
    expect(await page.inputValue('#code')).toBe('words');
    expect(await textsOf(page, '.arrival pre')).toEqual(['dropped', 'dropped']);
    await drop(page, 'note.txt', '');
    await expectProblemBeside(page, 'message', /empty/);
    await press(page, 'Remove the file');
    expect(await textsOf(page, '.arrival pre')).toEqual([SENTENCE, SENTENCE]);
    expect(await page.inputValue('#code')).toBe('message');
  });

  test('work on a large file is dropped when the file is', async () => {
    const [page, path] = [await open(), join(temporaryFolder(), 'large')];
    writeFileSync(path, Buffer.alloc(2 ** 27, madeUpText(2 ** 20)));
    const verdict = await textOf(page, '#verdict');
    const ended = Promise.race(page.workers().map((worker) => new Promise((resolve) => worker.on('close', resolve))));
    await page.setInputFiles('#send-panel [type=file]', path);
    await page.locator('#sent progress[value]').waitFor();
    await press(page, 'Remove the file');
    await ended;
    expect(await textOf(page, '#verdict')).toBe(verdict);
  });
});

describe('the form', () => {
  test('bad input is explained beside its field, until it is mended', async () => {
    const page = await open();
    await set(page, { message: '' });
    await expectProblemBeside(page, 'message', /Type a message/);
    expect(
      await page
        .locator('button:enabled', { hasText: /^(Copy|Save|Hear)/ })
        .filter({ visible: true })
        .count(),
    ).toBe(0);
    await set(page, { message: 'hello', channel: 'own', own: 'a=1,b=<i>' });
    await expectProblemBeside(page, 'own', /"<i>" of "b" is not a number/);
    await set(page, { own: '1,2' });
    expect(await page.locator('[aria-invalid=true], .failed').count()).toBe(0);
  });

  test('nothing old can be copied, saved or played while work is under way', async () => {
    const page = await open();
    expect(await buttonsWhileBusy(page, 'message', 'Newer')).toEqual([]);
    expect(await copied(page, '#send-command')).toContain('Newer');
  });

  test("after Back and after a reload, both the form and the results are the user's", async () => {
    const page = await open();
    const message = 'Wir kommen morgen';
    await set(page, { message, language: 'german', repair: '2', rate: '0' });
    const letters = String(output('send --codebook german --repair 2', message)).trim();
    for (const comeBack of [leaveAndReturn, (page) => page.reload().then(() => settled(page))]) {
      await comeBack(page);
      expect(await page.inputValue('#message')).toBe(message);
      expect(await textOf(page, '#letters pre')).toBe(letters);
      expect(await textsOf(page, '.arrival pre')).toEqual([message.toUpperCase(), message, message]);
    }
  });
});

describe('the noisy line', () => {
  const cardsOf = (page) =>
    page.locator('.arrival').evaluateAll((cards) =>
      cards.map((card) => ({
        isGreen: card.matches('.whole'),
        outcome: card.querySelector('.outcome').textContent,
        text: card.querySelector('pre')?.textContent,
        marks: Array.from(card.querySelectorAll('mark'), ({ title }) => title),
        hits: Number(/hit (\d+)/.exec(card.textContent)?.[1]),
      })),
    );

  test.each(['cw', 'morse'])('on %s, Morse that leaves characters out is not called whole', async (channel) => {
    const page = await open();
    const morseOf = async (message) =>
      set(page, { channel, message, rate: '0' }).then(async () => (await cardsOf(page))[0]);
    expect(await morseOf('こんにちは')).toMatchObject({
      isGreen: false,
      outcome: expect.stringMatching(/^Not sent/),
      text: '',
    });
    expect(await morseOf('Pay $50 & tip #2')).toMatchObject({
      isGreen: false,
      outcome: expect.stringMatching(/^Incomplete/),
      text: 'PAY 50 TIP 2',
      marks: ['$', '&', '#'].map((sign) => expect.stringContaining(sign)),
    });
    expect(await morseOf('Pay 50')).toMatchObject({ isGreen: true, outcome: 'Whole, but in capitals' });
    expect(await morseOf('PAY 50')).toMatchObject({ isGreen: true, outcome: 'Whole', marks: [] });
  });

  test('a message is mended, or known to be lost', async () => {
    const page = await open();
    const [morse, ours, guarded] = await cardsOf(page);
    expect(morse).toMatchObject({ isGreen: false, outcome: 'Garbled, with no warning' });
    expect(ours).toMatchObject({ outcome: 'Whole, with 1 error mended', text: SENTENCE, hits: 1 });
    expect(guarded).toMatchObject({ isGreen: true, text: SENTENCE });
    await set(page, { repair: '0' });
    expect((await cardsOf(page))[1]).toMatchObject({
      isGreen: false,
      outcome: 'Lost, and the receiver knows it',
      text: '',
    });
    await set(page, { message: Array(12).fill(SENTENCE).join('\n') });
    const { outcome, text, marks } = (await cardsOf(page))[1];
    expect(outcome).toBe(`${marks.length} of 12 messages lost, and the receiver knows it`);
    expect(text.split('\n').filter(Boolean)).toEqual(Array(12 - marks.length).fill(SENTENCE));
  });

  test('each outcome on telegraph is what the command makes of the same damage', async () => {
    const page = await open();
    const seen = new Set();
    for (const [code, write, read] of [
      ['message', 'send -c telegraph', ['receive', '-c', 'telegraph']],
      ['language', 'encode -c telegraph --codebook english --format text', ['decode', '-c', 'telegraph']],
    ]) {
      await page.reload();
      await set(page, { channel: 'telegraph', code, rate: code === 'message' ? '6' : '3' });
      const letters = output(write, SENTENCE);
      for (let seed = 2; seed < 8; seed++) {
        const line = new NoisyChannel({ channel: 'telegraph', errorRate: code === 'message' ? 0.01 : 0.001, seed });
        let input = letters;
        while (line.damagedLetters === 0) input = line.damage(letters);
        const isAccepted = run(read, { input }).status === 0;
        const isRecovered = code !== 'message' && String(run([...read, '--recover'], { input }).stdout) === SENTENCE;
        const due = isAccepted
          ? /^Whole/
          : isRecovered
            ? /only --recover gives the text$/
            : /^Lost, and the receiver knows/;
        const [card] = await cardsOf(page);
        expect(card).toMatchObject({
          isGreen: isAccepted,
          outcome: expect.stringMatching(due),
          hits: line.damagedLetters,
        });
        seen.add(String(due));
        await press(page, 'Send again');
      }
    }
    expect(seen.size).toBe(3);
  });

  test('a long arrival is shown whole, with its damage marked and in view', async () => {
    const page = await open();
    const message = `${SENTENCE}. `.repeat(100).trim();
    await set(page, { message, rate: '2' });
    let latest = 0;
    for (let sending = 0; sending < 6; sending++) {
      const [morse, , guarded] = await cardsOf(page);
      expect(guarded.text).toBe(message);
      expect(morse.text).toHaveLength(message.length);
      const mark = await page
        .locator('.arrival mark')
        .first()
        .evaluate((mark) => {
          const [own, box] = [mark, mark.parentNode].map((each) => each.getBoundingClientRect());
          return { isInView: own.top >= box.top && own.bottom <= box.bottom, place: mark.previousSibling?.length ?? 0 };
        });
      const firstWrong = [...morse.text].findIndex((character, place) => character !== message[place].toUpperCase());
      expect(mark).toEqual({ isInView: true, place: firstWrong });
      latest = Math.max(latest, firstWrong);
      await press(page, 'Send again');
    }
    expect(latest).toBeGreaterThan(1200);
  });

  test('a protection that the channel refuses stops only its own card', async () => {
    const page = await open();
    await set(page, { channel: 'telegraph', survive: '0.03', rate: '0' });
    expect(await textsOf(page, '.outcome')).toEqual(['Whole', 'Cannot be sent']);
    expect(await textOf(page, '.unsent')).toContain('cannot be survived');
    expect(await page.locator('.failed').count()).toBe(0);
  });

  test('every kind of noise touches a short message, bursts too, and the card says how seldom', async () => {
    const page = await open();
    for (const kind of ['change', 'slip', 'burst']) {
      await set(page, { message: 'Hello', kind, rate: '1' });
      for (const { hits } of await cardsOf(page)) expect(hits).toBeGreaterThan(0);
      expect(await textOf(page, '.arrival .hint')).toMatch(/^Noise spared [\d,]+ sendings, then hit/);
    }
  });
});

describe('sound', () => {
  /** Keeps each player that the page starts, and the file that it plays. */
  const prepare = () => {
    const { play } = HTMLMediaElement.prototype;
    const { createObjectURL } = URL;
    URL.createObjectURL = (blob) => {
      globalThis.lastFile = blob;
      return createObjectURL(blob);
    };
    HTMLMediaElement.prototype.play = function () {
      globalThis.player = this;
      return play.call(this);
    };
  };
  async function heard(page, name) {
    await page.getByRole('button', { name: `Hear ${name}` }).click();
    const url = await page.evaluate(
      () =>
        new Promise((resolve) => {
          const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result) });
          reader.readAsDataURL(globalThis.lastFile);
        }),
    );
    return Buffer.from(url.split(',')[1], 'base64');
  }

  test.each([
    [{ message: `${SENTENCE}\nSecond line`, speed: '35' }, 'send --wpm 35', 'receive'],
    [
      { message: `${SENTENCE}. `.repeat(5), channel: 'morse', speed: '35' },
      'send -c morse --wpm 35',
      'receive -c morse',
    ],
    [{ message: SENTENCE, code: 'language' }, 'encode -c cw --codebook english', 'decode'],
  ])("all of it is played and saved, as the command's own WAV file (%#)", async (values, write, read) => {
    const [page, cwd] = [await open('send', { prepare }), temporaryFolder()];
    await set(page, values);
    run([...write.split(' '), '--format', 'wav', '-o', 'sent.wav'], { input: values.message, cwd });
    const file = await saved(page, '#sound-buttons');
    expect(file.equals(readFileSync(join(cwd, 'sent.wav')))).toBe(true);
    expect(file.equals(await heard(page, 'lopsided'))).toBe(true);
    expect(String(output(read, file)).trim()).toBe(values.message.trim());
    const copy = String(output('receive --plain', await heard(page, 'International Morse')));
    expect(copy.trim()).toBe(values.message.toUpperCase().trim());
  });

  test('what is too long to play whole is not played, and the page says so', async () => {
    const page = await open();
    await choose(page, 'long.bin', randomBytes(4000));
    expect(await page.getByRole('button', { name: 'Hear lopsided' }).count()).toBe(0);
    expect(await textOf(page, '#key-note')).toContain('not played');
  });

  test('the tone stops at its end, at its button, and at a change of tab', async () => {
    const page = await open('send', { prepare });
    const isPlaying = () => page.evaluate('!player.paused');
    await set(page, { message: `${SENTENCE}. `.repeat(9), speed: '12' });
    for (const stop of [() => press(page, 'Stop lopsided'), () => turnTo(page, 'Build')]) {
      await press(page, 'Hear lopsided');
      await expect.poll(() => page.locator('#playhead').evaluate(({ offsetLeft }) => offsetLeft)).toBeGreaterThan(5);
      expect(await isPlaying()).toBe(true);
      await stop();
      expect(await isPlaying()).toBe(false);
    }
    await turnTo(page, 'Send');
    await set(page, { message: 'E', speed: '35' });
    await press(page, 'Hear International');
    await page.getByRole('button', { name: 'Hear International' }).waitFor();
    expect(await page.evaluate('player.ended')).toBe(true);
  });
});
