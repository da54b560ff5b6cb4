// Starts the machine's own Chromium, headless, for the browser tests and for bench/playground.ts.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Page } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
/** Without these, Chromium itself tries to reach the network. */
const FLAGS = ['--disable-background-networking', '--disable-component-update', '--disable-quic', '--disable-sync'];

/** The path in an environment variable, or else that of the first of these programs on PATH. */
export function findBrowser(variable: string, names: readonly string[]): string {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env[variable] || onPath.find(existsSync);
  if (!path) throw new Error(`${names[0]} is not on PATH: install it, or set ${variable} to its path`);
  return path;
}

export function launch(flags: readonly string[] = []) {
  const args = [...FLAGS, '--disable-gpu', '--no-first-run', ...flags];
  return chromium.launch({ executablePath: findBrowser('CHROMIUM', NAMES), args });
}

/** Lists that grow with each complaint and each request of the page and its workers. */
export function watch(page: Page) {
  const [complaints, requests]: string[][] = [[], []];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && complaints.push(message.text()));
  page.context().on('request', (request) => requests.push(request.url()));
  return { complaints, requests };
}

/** Waits until the playground shows the answers to what was last typed. */
export async function settled(page: Page) {
  // This is text so that no compiler adds to it.
  await page.evaluate(`new Promise(function wait(done) {
    document.querySelector('[aria-busy=true]') ? setTimeout(wait, 20, done) : done();
  })`);
}
