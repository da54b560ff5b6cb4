// The playground's main jobs in the machine's own Firefox. Playwright needs a patched one, so Puppeteer drives it.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/command.js';
import { findBrowser, settled } from './chromium.js';
import { ADDRESS, output, SENTENCE } from './playground.js';

/** The microphone is a steady tone, and is given without asking. The sound card is a mock, since there may be none. */
const PREFERENCES = {
  'media.navigator.streams.fake': true,
  'media.navigator.permission.disabled': true,
  'media.cubeb.force_mock_context': true,
};

let browser: Awaited<ReturnType<typeof puppeteer.launch>>;

beforeAll(async () => {
  const executablePath = findBrowser('FIREFOX', ['firefox-esr', 'firefox']);
  browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: PREFERENCES,
    timeout: 100_000,
  });
});

afterAll(() => browser?.close());

async function open(tab) {
  const downloadPath = temporaryFolder();
  const context = await browser.createBrowserContext({ downloadBehavior: { policy: 'allow', downloadPath } });
  const page = await context.newPage();
  const complaints = [];
  page.on('pageerror', ({ message }) => complaints.push(message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(`${ADDRESS}#${tab}`);
  await settled(page);
  const textsOf = (selector) => page.$$eval(selector, (all) => all.map(({ textContent }) => textContent));
  return {
    page,
    textsOf,
    async type(id, text) {
      await page.$eval(`#${id}`, (field) => field.select());
      await page.type(`#${id}`, text);
      await settled(page);
    },
    async select(id, value) {
      await page.select(`#${id}`, value);
      await settled(page);
    },
    async expectSaved(name, contents) {
      const path = join(downloadPath, name);
      rmSync(path, { force: true });
      await page.click(`[data-save="${name}"]`);
      await expect.poll(() => existsSync(path) && readFileSync(path).equals(contents), { message: name }).toBe(true);
    },
    async choose(name, contents) {
      writeFileSync(join(downloadPath, name), contents);
      await (await page.$(`#${tab}-panel [type=file]`)).uploadFile(join(downloadPath, name));
    },
  };
}

/** What the command writes to a file that it is told to make. */
function fileOf(command, input) {
  const path = join(temporaryFolder(), 'file');
  output(`${command} ${path}`, input);
  return readFileSync(path);
}

test("Send gives the command's letters and sound, mends noise, and keeps its message through Back", async () => {
  const { page, textsOf, type, select, expectSaved } = await open('send');
  expect((await textsOf('.outcome'))[1]).toBe('Whole, with 1 error mended');
  await select('language', 'german');
  await type('message', 'Bis morgen');
  const letters = output('send --codebook german', 'Bis morgen');
  await expectSaved('letters.txt', letters);
  await expectSaved('message.wav', fileOf('send --codebook german --format wav -o', 'Bis morgen'));

  await select('channel', 'dna');
  await expectSaved('letters.txt', output('encode -c dna --codebook german --format text', 'Bis morgen'));
  await select('channel', 'cw');

  await page.reload();
  await settled(page);
  expect(await textsOf('#letters pre')).toContain(String(letters).trim());
  await page.goto('about:blank');
  // Puppeteer waits for a page to load, which one that was kept for Back does not do.
  await page.evaluate('setTimeout(() => history.back())');
  await expect.poll(() => textsOf('#letters pre')).toContain(String(letters).trim());
});

test('Receive mends letters, reads a WAV file, and listens', async () => {
  const { page, textsOf, type, choose } = await open('receive');
  await type('heard', String(output('send', 'Over and out')).slice(1));
  expect(await textsOf('.outcome, .contents pre')).toEqual(['Verified, with 1 error mended', 'Over and out']);
  await choose('sent.wav', output('send --format wav', SENTENCE));
  await expect.poll(() => textsOf('.contents pre')).toEqual([SENTENCE]);

  await page.click('#listen');
  await expect.poll(async () => (await textsOf('#heard-note'))[0]).toMatch(/of the [1-9]\d* seconds/);
  await page.click('#listen');
  await expect.poll(() => textsOf('#listen')).toEqual(['Listen through the microphone']);
  expect(await textsOf('.contents pre')).toEqual([]);
});

test("Build reads a file, and gives the command's code and certificate", async () => {
  const { page, textsOf, type, choose, expectSaved } = await open('build');
  const table = Array.from({ length: 150 }, (_, rank) => `w${rank},${Math.ceil(900 / (rank + 1))}`).join('\n');
  await choose('table.csv', table);
  await expect.poll(() => textsOf('#code-caption')).toEqual(['150 symbols']);
  await type('costs', '1,2');
  await expectSaved('code.csv', output('build --weights - -c 1,2 --csv', table));
  await page.click('#certified');
  await settled(page);
  await expectSaved('certificate.json', fileOf('build --weights - -c 1,2 --certificate', table));
});
