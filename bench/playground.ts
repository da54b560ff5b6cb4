// How quickly the playground answers, in headless Chromium: `npx tsx bench/playground.ts [FILE...]`, after a build.
// The message and the large file are cut from the FILEs; by default, from the manual.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { launch, settled } from '../test/browser/chromium.js';
import { repeatFiles } from './data.js';
import { median } from './median.js';

const MESSAGE_BYTES = 1000;
const FILE_BYTES = 10_000_000;
const TABLE_ROWS = 20_000;
const TYPED = ' and then a few more words are typed at the end';
const LINKS = [
  ['cw', 'message'],
  ['morse', 'words'],
  ['telegraph', 'bytes'],
  ['rll:2,7', 'bytes'],
  ['dna', 'language'],
];

/**
 * Runs in the page, and is text so that no compiler adds to it. `answers` gets the time from a key's going down until
 * the frame after each result is drawn. `stall` is the longest wait of a timer that asks to run every 10 ms.
 */
const PROBE = `{
  let pressed = 0;
  addEventListener('keydown', (event) => { pressed = event.timeStamp; }, true);
  globalThis.answers = { sent: [], noisy: [] };
  for (const [id, times] of Object.entries(answers)) {
    const result = document.getElementById(id);
    new MutationObserver(() => {
      const start = pressed;
      if (result.ariaBusy === 'false') requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - start)));
    }).observe(result, { attributeFilter: ['aria-busy'] });
  }
  let last = performance.now();
  globalThis.stall = 0;
  setInterval(() => { stall = Math.max(stall, performance.now() - last); last = performance.now(); }, 10);
}`;

async function choose(page: Page, channel: string, code: string): Promise<void> {
  await page.selectOption('#channel', channel);
  await page.selectOption('#code', code);
  await settled(page);
}

/** Of all the browser's processes together. Unlike the time on the clock, it hardly grows on a busy machine. */
async function cpuMilliseconds(): Promise<number> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return 1000 * processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

function showTimes(times: readonly number[]): string {
  return `${median(times).toFixed(0)} (${Math.max(...times).toFixed(0)})`;
}

async function timeKeystrokes(page: Page, message: string): Promise<void> {
  console.log(
    `Milliseconds from a key to the drawn answer, on ${MESSAGE_BYTES} bytes: median (worst) of ${TYPED.length}\n`,
  );
  console.log(
    '| channel | code | cost, signal and letters | the noisy line | CPU for all, mean |\n| --- | --- | --: | --: | --: |',
  );
  for (const [channel, code] of LINKS) {
    await page.fill('#message', message);
    await choose(page, channel, code);
    await page.focus('#message');
    await page.waitForTimeout(500);
    await page.evaluate('answers.sent.length = answers.noisy.length = 0');
    const cpuBefore = await cpuMilliseconds();
    for (const [index, key] of [...TYPED].entries()) {
      await page.keyboard.type(key);
      await page.evaluate(`new Promise(function wait(done) {
        Math.min(answers.sent.length, answers.noisy.length) > ${index} ? done() : setTimeout(wait, 30, done);
      })`);
    }
    const cpu = ((await cpuMilliseconds()) - cpuBefore) / TYPED.length;
    const { sent, noisy } = await page.evaluate<Record<string, number[]>>('answers');
    console.log(`| ${channel} | ${code} | ${showTimes(sent)} | ${showTimes(noisy)} | ${cpu.toFixed(0)} |`);
  }
}

async function timeFile(page: Page, path: string): Promise<void> {
  console.log(`\nA file of ${FILE_BYTES / 1e6} MB, coded as words\n`);
  console.log('| channel | seconds to the answer | longest stall of the page, ms | ms to drop it for a message |');
  console.log('| --- | --: | --: | --: |');
  for (const channel of new Set(LINKS.map(([name]) => name))) {
    await choose(page, channel, 'words');
    await page.evaluate('stall = 0');
    const start = performance.now();
    await page.setInputFiles('#send-panel [type=file]', path);
    await settled(page);
    const seconds = (performance.now() - start) / 1000;
    const stall = await page.evaluate<number>('stall');

    await page.selectOption('#code', 'bytes');
    await page.locator('#sent progress[value]').waitFor({ state: 'attached' });
    await page.evaluate('answers.sent.length = 0');
    await page.press('#send-panel .chosen button', 'Enter');
    await settled(page);
    await page.waitForTimeout(200);
    const drop = await page.evaluate<number>('answers.sent.at(-1)');
    console.log(`| ${channel} | ${seconds.toFixed(1)} | ${stall.toFixed(0)} | ${drop.toFixed(0)} |`);
  }
}

async function timePaste(page: Page): Promise<void> {
  const rows = Array.from({ length: TABLE_ROWS }, (_, rank) => `word${rank},${Math.ceil(1e6 / (rank + 1))}`);
  await page.click('#build-tab');
  await page.locator('#weights').selectText();
  await settled(page);
  await page.evaluate(`navigator.clipboard.writeText(${JSON.stringify(rows.join('\n'))}).then(() => (stall = 0))`);
  const start = performance.now();
  await page.keyboard.press('ControlOrMeta+V');
  await page.locator('#pager').waitFor();
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const stall = (await page.evaluate<number>('stall')).toFixed(0);
  console.log(`\nA paste of ${TABLE_ROWS} rows: ${seconds} s to the table, and a longest stall of ${stall} ms`);
}

const manual = readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? join('docs', name) : []));
const data = repeatFiles(process.argv.length > 2 ? process.argv.slice(2) : manual, FILE_BYTES);
const folder = mkdtempSync(join(tmpdir(), 'lopsided-'));
const browser = await launch();
try {
  writeFileSync(join(folder, 'large.txt'), data);
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, permissions: ['clipboard-write'] });
  await page.goto(pathToFileURL('dist/playground.html').href);
  await page.evaluate(PROBE);
  await timeKeystrokes(page, data.toString('utf8', 0, MESSAGE_BYTES));
  await timeFile(page, join(folder, 'large.txt'));
  await timePaste(page);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
