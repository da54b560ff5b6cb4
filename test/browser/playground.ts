// What the playground's tests share. The page that `lopsided playground` writes is opened from disk and used as a person
// would use it, and what it shows is checked against the built command. Every test in Chromium also fails on any
// complaint in the console, and on any request.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { COMMAND, run } from '../support/command.js';
import { launch, settled, watch } from './chromium.js';

export const SENTENCE = 'Storm ahead, we turn north at dawn';
/** Means something to HTML, SVG, a shell, printf or a terminal. */
export const AWKWARD = `-v </text></svg><img src=x onerror="alert(1)"> &amp; it's $(touch a) \`touch b\` !! 100%s \\n\t\u001b[2J\u202e\u00a0é🙂\nEOF\n`;
/** Each needs a joiner or a selector. */
export const JOINED = ['👨‍👩‍👧', '❤️', 'می\u200cخواهم'];

const folder = mkdtempSync(join(tmpdir(), 'lopsided-'));
export const ADDRESS = pathToFileURL(join(folder, 'page.html')).href;
let shared: ReturnType<typeof launch> | undefined;

beforeAll(() => expect(run(['playground', '-o', 'page.html'], { cwd: folder }).status).toBe(0));

afterAll(async () => {
  await (await shared)?.close();
  rmSync(folder, { recursive: true });
});

export async function open(tab = 'send', { width = 1200, prepare = undefined, browser = undefined, ...options } = {}) {
  shared ??= launch();
  const context = await (browser ?? (await shared)).newContext({
    viewport: { width, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  const page = await context.newPage();
  const { complaints, requests } = watch(page);
  onTestFinished(async () => {
    await context.close();
    expect(complaints).toEqual([]);
    expect(requests.filter((url) => !url.startsWith('blob:') && !url.startsWith(ADDRESS))).toEqual([]);
  });
  if (prepare) await page.addInitScript(prepare);
  await page.goto(`${ADDRESS}#${tab}`);
  await settled(page);
  return page;
}

export async function turnTo(page, name) {
  await page.getByRole('tab', { name }).click();
  await page.getByRole('tabpanel', { name }).waitFor();
  await settled(page);
}

/** Sets fields by their ids, and waits for the answer. */
export async function set(page, values) {
  for (const [id, value] of Object.entries(values)) {
    const field = page.locator(`#${id}`);
    if (typeof value === 'boolean') await field.setChecked(value);
    else if (await field.evaluate(({ tagName }) => tagName === 'SELECT')) await field.selectOption(value);
    else await field.fill(value);
  }
  await settled(page);
}

export async function press(page, name) {
  await page.getByRole('button', { name }).click();
  await settled(page);
}

/** Leaves for another page, and comes back to one that is loaded afresh. */
export async function leaveAndReturn(page) {
  await page.goto('about:blank');
  await page.goBack();
  await settled(page);
}

export async function choose(page, name, buffer, mimeType = 'application/octet-stream') {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    page.getByRole('button', { name: /choose a file/i }).click(),
  ]);
  await chooser.setFiles({ name, mimeType, buffer });
  await settled(page);
}

export async function drop(page, name, contents, type = 'text/plain') {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes, type]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name, { type }));
      return transfer;
    },
    [name, [...Buffer.from(contents)], type],
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
  await settled(page);
}

export const textOf = (page, selector) => page.locator(selector).first().textContent();
export const textsOf = (page, selector) => page.locator(selector).allTextContents();
export const numberIn = (text) => Number(/\d[\d,.]*/.exec(text)[0].replaceAll(',', '').replace(/\.$/, ''));

/** Presses the Copy button in an element. */
export async function copied(page, selector) {
  await page.locator(selector).getByRole('button', { name: 'Copy' }).click();
  await page.locator(selector).getByText('Copied').waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

/** Presses the Save button in an element. */
export async function saved(page, selector) {
  const saving = page.waitForEvent('download');
  await page.locator(selector).getByRole('button', { name: 'Save' }).click();
  return readFileSync(await (await saving).path());
}

/** Copies a command, and runs it in a shell. */
export async function runCopied(page, selector, cwd, flags = '') {
  const command = await copied(page, selector);
  expect(command).not.toMatch(/\p{C}/u);
  const script = `lopsided() { "$NODE" "$MAIN" "$@"; }\n${command} ${flags}`;
  const env = { ...process.env, NODE: process.execPath, MAIN: COMMAND };
  const result = spawnSync('sh', { input: script, cwd, env, maxBuffer: 2 ** 28 });
  expect(result.status, String(result.stderr)).toBe(0);
  return result.stdout;
}

/** What a command that must succeed writes. */
export function output(command, input) {
  const { status, stdout, stderr } = run(command.split(' '), { input });
  expect(status, stderr).toBe(0);
  return stdout;
}

export async function expectProblemBeside(page, id, words) {
  const field = page.locator(`#${id}`);
  expect(await field.getAttribute('aria-invalid')).toBe('true');
  expect(await field.getAttribute('aria-describedby')).toContain(`${id}-problem`);
  const alerts = await page.getByRole('alert').filter({ hasText: /./ }).allInnerTexts();
  expect(alerts).toEqual([expect.stringMatching(words)]);
  expect(await textOf(page, `#${id}-problem`)).toMatch(words);
}

/** Types into a field, and lists the buttons that can be pressed in the same instant, before any worker can answer. */
export function buttonsWhileBusy(page, id, value) {
  return page.locator(`#${id}`).evaluate((field, value) => {
    field.value = value;
    field.dispatchEvent(new Event('input'));
    const buttons = field.closest('[role=tabpanel]').querySelectorAll('button:enabled');
    return Array.from(buttons, ({ textContent }) => textContent).filter((name) => /^(Copy|Save|Hear)/.test(name));
  }, value);
}
