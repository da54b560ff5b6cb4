// The playground's Build tab, in Chromium.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../support/command.js';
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
  saved,
  set,
  textOf,
  textsOf,
} from './playground.js';

const rowsOn = (page) =>
  page
    .locator('#code-table tbody tr')
    .evaluateAll((rows) => rows.map(({ cells }) => Array.from(cells, ({ textContent }) => textContent)));
const namesOn = (page) => textsOf(page, '#code-table tbody th');
const tableOf = (count) =>
  Array.from({ length: count }, (_, rank) => `w${(rank * 7) % count}\t${Math.ceil((10 * count) / (rank + 1))}`).join(
    '\n',
  );

/** The figures and the table's first page must be those of the page's own command. Gives its codewords. */
async function expectCodeOfCommand(page, cwd = temporaryFolder()) {
  const { cost, huffmanCost, lowerBound, codewords } = JSON.parse(
    await runCopied(page, '#build-command', cwd, '--json'),
  );
  const proof = /less than (.*)/.exec(await textOf(page, '#proof'))[1];
  expect(numberIn(await textOf(page, '#our-cost')) / cost).toBeCloseTo(1, 5);
  expect(numberIn(await textOf(page, '#huffman-cost')) / huffmanCost).toBeCloseTo(1, 5);
  expect(numberIn(proof) / lowerBound).toBeCloseTo(1, 5);
  expect((await rowsOn(page)).map(([, codeword]) => codeword)).toEqual(
    codewords.slice(0, 100).map(({ codeword }) => codeword),
  );
  return codewords;
}

describe('the code', () => {
  test("each example is the command's code, drawn to cost", async () => {
    const page = await open('build');
    for (const [name, verdict] of [
      ['Dots and dashes', /less than Huffman/],
      ['Equal costs', /the same as Huffman/],
      ['Keyboard hints', /less than Huffman/],
    ]) {
      await press(page, name);
      expect(await textOf(page, '#build-verdict')).toMatch(verdict);
      const drawn = await expectCodeOfCommand(page);
      const captions = await textsOf(page, '#our-tree g text');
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
    }
    expect(await page.locator('#undo').isHidden()).toBe(true);
  });

  test('a cap and an order are kept, as the command keeps them', async () => {
    const page = await open('build');
    await set(page, { weights: 'c 5\na 40\nd 1\nb 30\ne 2\nf 70', cap: '2' });
    expect(Math.max(...(await expectCodeOfCommand(page)).map(({ codeword }) => codeword.length))).toBe(2);
    await set(page, { ordered: true });
    await expectProblemBeside(page, 'cap', /ordered code does not take a cap/);
    await set(page, { cap: '' });
    const codewords = (await expectCodeOfCommand(page)).map(({ codeword }) => codeword);
    expect(await namesOn(page)).toEqual([...'cadbef']);
    expect(codewords).toEqual(codewords.toSorted());
  });

  test('the code and its certificate can be copied and saved, and are those on show', async () => {
    const [page, cwd] = [await open('build'), temporaryFolder()];
    await set(page, { weights: tableOf(30), costs: 'a=1,b=2.7,c=3.14', certified: true });
    const csv = String(await runCopied(page, '#build-command', temporaryFolder(), '--csv'));
    expect([await copied(page, '#code-buttons'), String(await saved(page, '#code-buttons'))]).toEqual([csv, csv]);

    const shown = await expectCodeOfCommand(page, cwd);
    const certificate = await copied(page, '#certificate-buttons');
    expect(String(await saved(page, '#certificate-buttons'))).toBe(certificate);
    expect(readFileSync(join(cwd, 'certificate.json'), 'utf8')).toBe(certificate);
    expect(JSON.parse(output('check --json -', certificate)).cost).toBeCloseTo(
      numberIn(await textOf(page, '#our-cost')),
      2,
    );
    const spelled = JSON.parse(certificate).codewords.map((letters) => letters.map((letter) => 'abc'[letter]).join(''));
    expect(spelled).toEqual(shown.map(({ codeword }) => codeword));
    expect(await buttonsWhileBusy(page, 'cap', '5')).toEqual([]);

    await settled(page);
    expect(await textOf(page, '#certificate-problem')).toBe('There is no certificate for a code with a cap on length.');
    expect(await page.getByRole('button', { name: 'Copy the certificate' }).isDisabled()).toBe(true);
    expect(await copied(page, '#build-command')).toMatch(/--max-length 5$/);
  });

  test('symbols and letters stay text, and joiners are no escapes', async () => {
    const page = await open('build');
    const symbols = [...JOINED, '</svg><b>', '&lt;', AWKWARD, "'", '%d\\', 'a\u200db'];
    const csv = symbols.map((symbol, rank) => `"${symbol.replaceAll('"', '""')}",${90 - rank}`);
    await set(page, { weights: `symbol,weight\n${csv.join('\n')}`, costs: "<=1,'=2,$=3" });
    expect((await expectCodeOfCommand(page)).map(({ symbol }) => symbol)).toEqual(symbols);
    for (const shown of [await namesOn(page), await textsOf(page, '#our-tree g text')]) {
      // Between Latin letters a joiner does nothing that can be seen, so there it must be shown.
      expect(shown).toEqual(expect.arrayContaining([...symbols.slice(0, 5), 'a\\u{200d}b']));
    }
  });
});

describe('the table', () => {
  test('20,000 pasted rows go in at one stroke, and any of them can be found', async () => {
    const page = await open('build');
    await page.evaluate((text) => navigator.clipboard.writeText(text), tableOf(20_000).replaceAll('\n', '\r\n'));
    // It is the browser's own insertion that takes many seconds, and only that makes a trusted event.
    await page.evaluate(
      "globalThis.inputs = []; addEventListener('input', ({ isTrusted }) => inputs.push(isTrusted), true)",
    );
    await page.locator('#weights').selectText();
    await page.keyboard.press('ControlOrMeta+V');
    await expect.poll(() => page.evaluate('inputs')).toEqual([false]);
    await settled(page);
    expect((await page.inputValue('#weights')) === tableOf(20_000)).toBe(true);
    expect(await textOf(page, '#trees-note')).toContain('Of 20,000 symbols, the 64 heaviest');

    const codewords = await expectCodeOfCommand(page);
    const rowOf = ({ symbol, codeword, cost, weight }) => [symbol, codeword, String(cost), weight.toLocaleString('en')];
    await page.locator('#next').click();
    expect(await rowsOn(page)).toEqual(codewords.slice(100, 200).map(rowOf));
    await set(page, { page: '19,901 to 20,000' });
    expect(await rowsOn(page)).toEqual(codewords.slice(-100).map(rowOf));
    await set(page, { search: 'W19999' });
    expect(await rowsOn(page)).toEqual([rowOf(codewords.find(({ symbol }) => symbol === 'w19999'))]);
    expect(await textOf(page, '#code-caption')).toBe('1 of 20,000 symbols found');
  });

  test('a screen reader finds a table, with headers for its columns and rows', async () => {
    const table = (await open('build')).getByRole('table', { name: 'Every symbol' });
    expect(await table.getByRole('columnheader').allTextContents()).toEqual(['Symbol', 'Codeword', 'Cost', 'Weight']);
    expect(await table.getByRole('rowheader').count()).toBe(8);
  });

  test.each([390, 1280])('at %i px, long names stay apart, and no codeword is cut or out of view', async (width) => {
    const page = await open('build', { width });
    const long = [
      'editor.action.formatDocument',
      'editor.action.formatSelection',
      `${'very.'.repeat(20)}long`,
      `${'very.'.repeat(20)}lung`,
    ];
    const names = [...long, ...Array.from({ length: 36 }, (_, index) => `s${index}`)];
    await set(page, { weights: names.map((name, rank) => `${name},${2 ** (40 - rank)}`).join('\n'), costs: 'binary' });
    const codewords = (await expectCodeOfCommand(page)).map(({ codeword }) => codeword);
    expect(codewords.at(-1)).toHaveLength(39);
    expect(await namesOn(page)).toEqual(names);

    const captions = await textsOf(page, '#our-tree g text');
    expect(new Set(captions).size).toBe(captions.length);
    for (const part of ['Document', 'Selection', 'long', 'lung']) expect(captions.join()).toContain(part);
    for (const caption of captions.filter((each) => /^[01]{2}/.test(each))) expect(codewords).toContain(caption);
    const rightmost = await page
      .locator('.trees text, #code-table td')
      .evaluateAll((all) =>
        Math.max(
          ...all.map(
            (each) =>
              each.getBoundingClientRect().right - each.closest('figure, section').getBoundingClientRect().right,
          ),
        ),
      );
    expect(rightmost).toBeLessThanOrEqual(1);
  });
});

describe('the form', () => {
  const MINE = { weights: 'mine,3\nours,2\nyours,1', costs: '1,7', cap: '4' };
  async function expectMine(page) {
    for (const [id, value] of Object.entries(MINE)) expect(await page.inputValue(`#${id}`)).toBe(value);
    expect(await namesOn(page)).toEqual(['mine', 'ours', 'yours']);
  }

  test("the user's table outlasts a reload and Back, and Undo brings it back after examples or a file", async () => {
    const page = await open('build');
    await set(page, MINE);
    await page.reload();
    await settled(page);
    await expectMine(page);
    await leaveAndReturn(page);
    await expectMine(page);

    await press(page, 'Equal costs');
    await press(page, 'Dots and dashes');
    await page.reload();
    await settled(page);
    expect((await namesOn(page))[0]).toBe('e');
    await press(page, 'Undo');
    await expectMine(page);

    await drop(page, 'table.csv', Buffer.from('\ufeffword,count\r\ncafé,5\r\nthé,2\r\n', 'utf16le'), 'text/csv');
    await expect.poll(() => namesOn(page)).toEqual(['café', 'thé']);
    await press(page, 'Undo');
    await choose(page, 'table.xlsx', Buffer.from('PK\x03\x04'));
    await expect.poll(() => textOf(page, '#file-problem')).toMatch(/table.xlsx.*export it as CSV/);
    await expectMine(page);
  });

  test('three columns are chosen among on the page', async () => {
    const page = await open('build');
    await set(page, { weights: 'letter,English,German\ne,127,174\nt,91,61\nn,67,98' });
    await expectProblemBeside(page, 'columns', /1 "letter", 2 "English", 3 "German"; name the two to read here/);
    await set(page, { columns: 'letter' });
    await expectProblemBeside(page, 'columns', /^This takes two different columns/);
    await set(page, { columns: 'letter,German' });
    expect((await expectCodeOfCommand(page)).map(({ weight }) => weight)).toEqual([174, 98, 61]);
  });

  test('a first row that is skipped is a warning, and a routine note is not', async () => {
    const page = await open('build');
    for (const first of ['apple,many', 'strawberry']) {
      await set(page, { weights: `${first}\npear,5\nplum,3` });
      expect(await namesOn(page)).toEqual(['pear', 'plum']);
      expect(await page.locator('.warning:visible').allInnerTexts()).toEqual([
        expect.stringContaining(first.split(',')[0]),
      ]);
    }
    await set(page, { weights: 'pear,5\nplum,3' });
    expect(await textOf(page, '#weights-warning')).toBe('');
    expect(await textOf(page, '#weights-notes')).toContain('Line 1');
  });

  test('bad input is explained beside its field', async () => {
    const page = await open('build');
    for (const [id, value, words] of [
      ['weights', 'a,1\nb,many\nc,3', /Line 2/],
      ['weights', '', /empty/],
      ['costs', '1,-2', /cost/],
      ['costs', 'morze', /did you mean "morse"/],
      ['costs', '1,1e308', /cannot be drawn/],
      ['costs', 'dna', /has state/],
      ['cap', '1', /the least that can is 2/],
      ['cap', '2.5', /whole number/],
    ]) {
      const before = await page.inputValue(`#${id}`);
      await set(page, { [id]: value });
      await expectProblemBeside(page, id, words);
      await set(page, { [id]: before });
    }
  });
});
