// The page that `lopsided playground` writes, opened from disk and used as a person would use it. What it shows is
// checked against the built command. Every test also fails on any complaint in the console, and on any request.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { madeUpText, randomBytes } from '../../bench/data.js';
import { COMMAND, run, temporaryFolder } from '../support/command.js';
import { launch, settled, watch } from './chromium.js';

const SENTENCE = 'Storm ahead, we turn north at dawn';
/** Means something to HTML, SVG, a shell, printf or a terminal. */
const AWKWARD = `-v </text></svg><img src=x onerror="alert(1)"> &amp; it's $(touch a) \`touch b\` !! 100%s \\n\t\u001b[2J\u202e\u00a0é🙂\nEOF\n`;

const folder = mkdtempSync(join(tmpdir(), 'lopsided-'));
const address = pathToFileURL(join(folder, 'page.html')).href;
let browser: Awaited<ReturnType<typeof launch>>;

beforeAll(async () => {
  expect(run(['playground', '-o', 'page.html'], { cwd: folder }).status).toBe(0);
  browser = await launch();
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function open({ tab = 'Send a message', width = 1200, prepare = undefined } = {}) {
  const context = await browser.newContext({
    viewport: { width, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = await context.newPage();
  const { complaints, requests } = watch(page);
  onTestFinished(async () => {
    await context.close();
    expect(complaints).toEqual([]);
    expect(requests.filter((url) => !url.startsWith('blob:'))).toEqual([address]);
  });
  if (prepare) await page.addInitScript(prepare);
  await page.goto(address);
  await page.getByRole('tab', { name: tab }).click();
  await settled(page);
  return page;
}

/** Sets fields by their ids, and waits for the answer. */
async function set(page, values) {
  for (const [id, value] of Object.entries(values)) {
    const field = page.locator(`#${id}`);
    await ((await field.evaluate(({ tagName }) => tagName)) === 'SELECT'
      ? field.selectOption(value)
      : field.fill(value));
  }
  await settled(page);
}

const textOf = (page, selector) => page.locator(selector).first().textContent();
const textsOf = (page, selector) => page.locator(selector).allTextContents();
const numberIn = (text) => Number(/\d[\d,.]*/.exec(text)[0].replaceAll(',', '').replace(/\.$/, ''));

/** Presses the Copy button, and runs what it copied in a shell. */
async function runCopied(page, { cwd = temporaryFolder(), flags = '' } = {}) {
  await page.getByRole('button', { name: 'Copy the command' }).click();
  await page.getByRole('button', { name: 'Copied' }).waitFor();
  const command = await page.evaluate(() => navigator.clipboard.readText());
  expect(command).not.toMatch(/\p{C}/u);
  const before = readdirSync(cwd);
  const script = `lopsided() { "$NODE" "$MAIN" "$@"; }\n${command} ${flags}`;
  const env = { ...process.env, NODE: process.execPath, MAIN: COMMAND };
  const result = spawnSync('sh', ['-c', script], { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
  expect(result.status, result.stderr).toBe(0);
  expect(readdirSync(cwd)).toEqual(before);
  return result.stdout;
}

async function expectCostsOfSimulate(page, flags, input) {
  const { cost, baselines } = JSON.parse(run(['simulate', '--json', ...flags], { input }).stdout);
  const rows = await page
    .locator('#bars tr')
    .evaluateAll((all) => all.map(({ cells }) => [cells[0].firstChild.data.trim(), cells[2].textContent]));
  const shown = Object.fromEntries(rows.map(([name, figure]) => [name, numberIn(figure)]));
  expect(Object.keys(shown)).toHaveLength(1 + baselines.length);
  expect(shown.lopsided / cost).toBeCloseTo(1, 5);
  // A browser's gzip need not be Node's.
  for (const { name, description, cost } of baselines)
    expect(shown[description] / cost, name).toBeCloseTo(1, name === 'gzip' ? 1 : 5);
}

async function expectProblemBeside(page, id, words) {
  const field = page.locator(`#${id}`);
  expect(await field.getAttribute('aria-invalid')).toBe('true');
  expect(await field.getAttribute('aria-describedby')).toContain(`${id}-problem`);
  expect(await page.getByRole('alert').filter({ hasText: /./ }).allInnerTexts()).toEqual([
    expect.stringMatching(words),
  ]);
  expect(await textOf(page, `.field:has(#${id}) .problem`)).toMatch(words);
}

describe('Send', () => {
  test('opens on a sentence that beats International Morse, and shows a loss as a loss', async () => {
    const page = await open();
    const [ours, morse] = await textsOf(page, '#letters pre');
    expect(morse).toMatch(/^\.\.\. - --- \.-\. --\/\.- \.\.\.\. /);
    const unitsOf = (text) => [...text].reduce((sum, sign) => sum + { '.': 2, '-': 4, ' ': 2, '/': 6 }[sign], 0);
    const saving = Math.round(100 * (1 - unitsOf(ours) / unitsOf(morse)));
    expect(await textOf(page, '#verdict')).toBe(`Costs ${saving}% less than International Morse`);
    expect(await textsOf(page, '#signals text')).toEqual(
      expect.arrayContaining([
        `lopsided: ${unitsOf(ours)} units`,
        `International Morse: ${unitsOf(morse)} units`,
        'Storm',
      ]),
    );

    await page.getByLabel('Message', { exact: true }).pressSequentially(' xq7zk');
    await settled(page);
    expect(await textOf(page, '#letters pre')).toBe(await runCopied(page).then((text) => text.trimEnd()));
    await set(page, { code: 'bytes' });
    expect(await textOf(page, '#verdict')).toMatch(/^Costs [\d.]+ times as much as International Morse$/);
    expect(await textOf(page, '#terms')).toContain('other codes cost less');
    await set(page, { message: 'Впереди шторм' });
    expect(await textOf(page, '#verdict')).toContain('Huffman');
    expect(await textOf(page, '#terms')).toContain('Morse cannot send');
  });

  test.each([
    [{ channel: 'morse', code: 'english' }, '-c morse --codebook english'],
    [{ channel: 'cw' }, '-c cw --codebook english --bare'],
    [{ channel: 'telegraph', code: 'words' }, '-c telegraph --symbols words'],
    [{ channel: 'rll:1,3', code: 'bytes' }, '-c rll:1,3'],
    [{ channel: 'rll:1,7' }, '-c rll:1,7 --codebook english --bare'],
    [{ channel: 'rll:2,7' }, '-c rll:2,7 --codebook english --bare'],
    [{ channel: 'rll:2,10,10', code: 'bytes' }, '-c rll:2,10,10'],
    [{ channel: 'dna' }, '-c dna --codebook english'],
    [{ channel: 'binary' }, '-c binary --codebook english --bare'],
    [{ channel: 'own', own: "-'=1,$x=2.5,<b>=4" }, "-c -'=1,$x=2.5,<b>=4"],
  ])("with %j, the costs and letters are the command's, and the message arrives", async (values, flags) => {
    const page = await open();
    await set(page, { ...values, rate: '0' });
    await expectCostsOfSimulate(page, flags.split(' '), SENTENCE);
    const shown = (await textOf(page, '#letters pre')).replace(/…$/, '');
    expect(shown.length).toBeGreaterThan(10);
    expect((await runCopied(page)).slice(0, 1200).trimEnd()).toBe(shown.trimEnd());
    expect(await page.locator('#signals path').count()).toBeGreaterThan(5);
    expect((await textsOf(page, '.arrival pre')).slice(-2)).toEqual([SENTENCE, SENTENCE]);
  });

  test('an excerpt of packets says which letters it holds', async () => {
    const page = await open();
    await set(page, { channel: 'dna' });
    const [, first, last] = /^Only letters (\d+) to (\d+) /.exec(await textOf(page, '#signals-note'));
    const drawn = (await textsOf(page, '#signals text')).slice(1).join('');
    expect(drawn).toBe((await textOf(page, '#letters pre')).slice(first - 1, last));
  });

  test('a message stays text, on the page and in the shell', async () => {
    const page = await open();
    await set(page, { message: AWKWARD, rate: '0' });
    expect(await page.locator('img').count()).toBe(0);
    expect((await textsOf(page, '#signals text')).join('')).toContain('</text></svg>');
    expect((await textsOf(page, '.arrival pre')).at(-1)).toContain('<img src=x onerror="alert(1)"> &amp;');
    const flags = '| lopsided decode -c morse --codebook english --bare';
    expect(await runCopied(page, { flags })).toBe(AWKWARD);
  });

  test('bad input is explained beside its field, until it is mended', async () => {
    const page = await open();
    await set(page, { message: '' });
    await expectProblemBeside(page, 'message', /Type a message/);
    expect(await page.getByRole('button', { name: 'Copy the command' }).isDisabled()).toBe(true);
    await set(page, { message: 'hello', channel: 'own', own: 'a=1,b=<i>' });
    await expectProblemBeside(page, 'own', /"<i>" of "b" is not a number/);
    await set(page, { own: '1,1000', survive: '0.03' });
    await expectProblemBeside(page, 'survive', /cannot be survived/);
    await set(page, { own: '1,2', survive: '0.001' });
    expect(await page.locator('[aria-invalid=true], .failed').count()).toBe(0);
    expect(await textOf(page, '#code-note')).toContain('English is not built in');
  });

  test('a file can be chosen, dropped and removed', async () => {
    const [page, cwd] = [await open(), temporaryFolder()];
    const name = "-it's <b>$HOME\n.bin";
    const bytes = Buffer.concat([madeUpText(1_200_000), randomBytes(20_000)]);
    writeFileSync(join(cwd, name), bytes);
    await set(page, { channel: 'rll:2,7' });
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      page.getByRole('button', { name: 'choose a file' }).click(),
    ]);
    await chooser.setFiles({ name, mimeType: 'application/octet-stream', buffer: bytes });
    await settled(page);
    expect(await textOf(page, '#chosen-name')).toBe("-it's <b>$HOME\\n.bin, 1.2 MiB");
    await expectCostsOfSimulate(page, ['-c', 'rll:2,7'], bytes);
    expect(`${(await runCopied(page, { cwd })).slice(0, 1200)}…`).toBe(await textOf(page, '#letters pre'));
    expect(await textOf(page, '#noise-note')).toContain('Only the first');

    const drop = async (text) => {
      const dataTransfer = await page.evaluateHandle((text) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], 'note.txt', { type: 'text/plain' }));
        return transfer;
      }, text);
      await page.dispatchEvent('#send-form', 'drop', { dataTransfer });
      await set(page, { rate: '0' });
    };
    await drop('dropped');
    expect(await page.inputValue('#code')).toBe('words');
    expect(await textsOf(page, '.arrival pre')).toEqual(['dropped', 'dropped']);
    await drop('');
    await expectProblemBeside(page, 'message', /empty/);
    await page.getByRole('button', { name: 'Remove the file' }).click();
    await settled(page);
    expect(await textsOf(page, '.arrival pre')).toEqual([SENTENCE, SENTENCE]);
    expect(await page.inputValue('#code')).toBe('bare');
  });

  test('work on a large file is dropped when the file is', async () => {
    const [page, path] = [await open(), join(temporaryFolder(), 'large')];
    writeFileSync(path, Buffer.alloc(2 ** 27, madeUpText(2 ** 20)));
    const verdict = await textOf(page, '#verdict');
    const ended = Promise.race(page.workers().map((worker) => new Promise((resolve) => worker.on('close', resolve))));
    await page.setInputFiles('#file', path);
    await page.locator('#sent progress[value]').waitFor();
    await page.getByRole('button', { name: 'Remove the file' }).click();
    await ended;
    await settled(page);
    expect(await textOf(page, '#verdict')).toBe(verdict);
  });

  test('noise garbles what is bare, loses what is checked, and spares what is protected', async () => {
    const page = await open();
    const message = `${SENTENCE}. `.repeat(20).trim();
    const outcomes = () => textsOf(page, '.outcome').then((all) => all.map((text) => /\w+/.exec(text)[0]));
    await set(page, { message, rate: '0' });
    expect(await textsOf(page, '.arrival pre')).toEqual([message.toUpperCase(), message, message]);
    expect(await outcomes()).toEqual(['Whole', 'Whole', 'Whole']);
    const seen = new Set();
    for (const kind of ['change', 'slip', 'burst']) {
      await set(page, { rate: '6', kind });
      const [morse, bare, guarded] = await textsOf(page, '.arrival pre');
      expect(guarded).toBe(message);
      expect(await outcomes()).toEqual([
        morse === message.toUpperCase() ? 'Whole' : 'Garbled',
        bare === message ? 'Whole' : 'Garbled',
        'Whole',
      ]);
      seen.add(bare);
    }
    await set(page, { kind: 'change' });
    await page.getByRole('button', { name: 'Send again' }).click();
    await settled(page);
    expect(seen.add((await textsOf(page, '.arrival pre'))[1]).size).toBe(4);
    expect(await textOf(page, '#rate-text')).toBe('1 letter in 100');
    await set(page, { code: 'english' });
    expect(await outcomes()).toEqual(['Garbled', 'Lost', 'Whole']);
    await set(page, { survive: '0.0001', rate: '10' });
    expect(await outcomes()).toEqual(['Garbled', 'Lost', 'Lost']);
    expect((await textsOf(page, '.arrival pre')).slice(1)).toEqual(['', '']);
  });

  test('both codes are heard at Morse timing', async () => {
    /** Records the schedule that the real audio graph is given, and listens to what reaches the speaker. */
    const prepare = () => {
      const { setTargetAtTime } = AudioParam.prototype;
      const { connect } = AudioNode.prototype;
      AudioNode.prototype.connect = function (target) {
        if (target instanceof AudioDestinationNode) globalThis.ear = connect.call(this, new AnalyserNode(this.context));
        return connect.call(this, target);
      };
      globalThis.loudness = () => {
        const samples = new Float32Array(globalThis.ear.fftSize);
        globalThis.ear.getFloatTimeDomainData(samples);
        return Math.max(...samples);
      };
      globalThis.edges = [];
      AudioParam.prototype.setTargetAtTime = function (level, time, ...rest) {
        globalThis.edges.push({ isDown: level > 0, time });
        return setTargetAtTime.call(this, level, time, ...rest);
      };
    };
    const page = await open({ prepare });
    await set(page, { message: 'The sea', speed: '35' });
    const letters = await textsOf(page, '#letters pre');
    expect(letters[1]).toBe('- .... ./... . .-');
    for (const [index, name] of ['lopsided', 'International Morse'].entries()) {
      await page.getByRole('button', { name: `Hear ${name}` }).click();
      const edges = await page.evaluate(() => globalThis.edges.splice(0));
      const heard = edges.slice(1).map(({ isDown, time }, before) => {
        const dots = ((time - edges[before].time) / (1.2 / 35)).toFixed(3);
        return (isDown ? { '1.000': '', '3.000': ' ', '7.000': '/' } : { '1.000': '.', '3.000': '-' })[dots] ?? '?';
      });
      expect(heard.join('')).toBe(letters[index]);
      // It ends by itself.
      await page.getByRole('button', { name: `Hear ${name}` }).waitFor();
    }
    await set(page, { message: SENTENCE, speed: '12' });
    await page.getByRole('button', { name: 'Hear International' }).click();
    await expect.poll(() => page.locator('#playhead').evaluate(({ offsetLeft }) => offsetLeft)).toBeGreaterThan(5);
    await expect.poll(() => page.evaluate('loudness()')).toBeGreaterThan(0.1);
    await page.getByRole('button', { name: 'Stop International' }).click();
    expect(await page.locator('#playhead').isHidden()).toBe(true);
  });
});

describe('Build', () => {
  const tab = 'Build a code';

  async function expectCodeOfCommand(page) {
    const { cost, huffmanCost, lowerBound, codewords } = JSON.parse(await runCopied(page, { flags: '--json' }));
    for (const [selector, figure] of Object.entries({
      '#our-cost': cost,
      '#huffman-cost': huffmanCost,
      '#proof': lowerBound,
    })) {
      expect(numberIn(await textOf(page, selector)) / figure, selector).toBeCloseTo(1, 5);
    }
    const captions = await textsOf(page, '#our-tree g text');
    const drawn = codewords.slice(0, 64);
    expect(captions.filter((_, index) => index % 3 === 2)).toEqual(drawn.map(({ codeword }) => codeword));
    expect(await page.locator('#huffman-tree g circle').count()).toBe(drawn.length);
    // Each leaf stands as far from the root as its codeword costs, and the two axes are one.
    const xOf = (selector) => page.locator(selector).evaluateAll((dots) => dots.map(({ cx }) => cx.baseVal.value));
    const [[root], leaves] = [await xOf('#our-tree svg > circle'), await xOf('#our-tree g circle')];
    const scale = (leaves.at(-1) - root) / drawn.at(-1).cost;
    for (const [symbol, x] of leaves.entries()) expect(x - root).toBeCloseTo(scale * drawn[symbol].cost, 1);
    const [ours, theirs] = await page
      .locator('.trees svg')
      .evaluateAll((trees) =>
        trees.map((tree) => [...tree.querySelectorAll(':scope > text')].map(({ outerHTML }) => outerHTML)),
      );
    expect(ours).toEqual(theirs);
    return codewords;
  }

  test.each([
    ['Keyboard hints', /less than Huffman/],
    ['Dots and dashes', /less than Huffman/],
    ['Equal costs', /the same as Huffman/],
  ])("the example %s is the command's code, drawn to cost", async (name, verdict) => {
    const page = await open({ tab });
    await page.getByRole('button', { name }).click();
    await settled(page);
    expect(await textOf(page, '#build-verdict')).toMatch(verdict);
    await expectCodeOfCommand(page);
  });

  test("a larger table with ties, pasted from a spreadsheet, gives the command's code", async () => {
    const page = await open({ tab });
    const rows = Array.from({ length: 300 }, (_, rank) => `w${(rank * 7) % 300}\t${Math.ceil(200 / (rank + 1))}`);
    await set(page, { weights: rows.join('\n'), costs: '1, 2.7, 3.14' });
    await expectCodeOfCommand(page);
    expect(await textOf(page, '#trees-note')).toContain('Of 300 symbols, the 64 heaviest');
    expect(await textOf(page, '#weights-notes')).toContain('line 1');
  });

  test('symbols and letters stay text, in the drawing and in the shell', async () => {
    const page = await open({ tab });
    const symbols = ['</svg><b>', AWKWARD, '&lt;', "'", '%d\\'];
    const csv = symbols.map((symbol, rank) => `"${symbol.replaceAll('"', '""')}",${9 - rank}`);
    await set(page, { weights: `symbol,weight\n${csv.join('\n')}`, costs: "<=1,'=2,$=3" });
    expect((await expectCodeOfCommand(page)).map(({ symbol }) => symbol)).toEqual(symbols);
    expect(await textsOf(page, '#our-tree g text')).toEqual(expect.arrayContaining(['</svg><b>', '&lt;']));
  });

  test.each([
    ['weights', 'a,1\nb,many\nc,3', /Line 2/],
    ['weights', '', /empty/],
    ['costs', '1,-2', /cost/],
    ['costs', 'morze', /did you mean "morse"/],
    ['costs', '1,1e308', /cannot be drawn/],
    ['costs', 'dna', /has state/],
  ])('%s: %j is explained beside the field', async (id, value, words) => {
    const page = await open({ tab });
    await set(page, { [id]: value });
    await expectProblemBeside(page, id, words);
  });
});

test('the keyboard reaches every control, each with a name and a visible focus', async () => {
  const page = await open();
  for (const panel of ['send', 'build']) {
    expect(await page.locator('[role=tabpanel]:visible').getAttribute('id')).toBe(panel);
    const controls = await page.locator(`#${panel} :is(button, input, select, textarea):visible`).count();
    const reached = [];
    for (let presses = 0; presses < 40 && !(await page.locator('summary:focus').count()); presses++) {
      await page.keyboard.press('Tab');
      const focus = await page.evaluate(() => {
        const element = document.activeElement;
        const name = element.labels?.[0]?.textContent ?? (element.matches('button') && element.textContent);
        return {
          isControl: element.matches('button, input, select, textarea'),
          name,
          outline: getComputedStyle(element).outline,
        };
      });
      expect(focus.outline).toMatch(/solid 3px/);
      if (focus.isControl) reached.push(focus.name);
    }
    expect(reached).toEqual(Array(controls).fill(expect.stringMatching(/\w/)));
    await page.locator('[role=tab][tabindex="0"]').press('ArrowRight');
    await settled(page);
  }
});

test('no flag of the command is split between lines', async () => {
  const page = await open({ width: 375 });
  const flags = await page
    .locator('#send-command .flag')
    .evaluateAll((all) => all.map((flag) => [flag.textContent, flag.getClientRects().length]));
  expect(flags).toEqual(['-c', '--codebook', '--bare', '--format'].map((flag) => [flag, 1]));
});

test("at a phone's width nothing sticks out", async () => {
  const page = await open({ width: 320 });
  const overflow = () =>
    page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
  await set(page, { message: 'x'.repeat(900), channel: 'own', own: 'y'.repeat(200) });
  expect(await overflow()).toBe(0);
  await set(page, { channel: 'morse' });
  expect(await overflow()).toBe(0);
  await page.getByRole('tab', { name: 'Build a code' }).click();
  await set(page, { weights: `${'long'.repeat(30)},123456789\nb,1` });
  expect(await overflow()).toBe(0);
  await page.setViewportSize({ width: 700, height: 800 });
  await expect.poll(() => page.locator('#our-tree svg').getAttribute('width').then(Number)).toBeGreaterThan(600);
});
