import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, temporaryFolder } from '../support/command.js';

test('playground writes one page that names no other file, to a file or to standard output', () => {
  const cwd = temporaryFolder();
  expect(run(['playground', '-o', 'page.html'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(cwd)).toEqual(['page.html']);
  const page = readFileSync(join(cwd, 'page.html'), 'utf8');
  expect(page).toMatch(/^<!doctype html>.*default-src 'none'.*<script>.*<\/html>\n$/s);
  const markup = page.replace(/<script>.*<\/script>/s, '');
  expect(markup).not.toMatch(/ (src|href)="(?!data:|#)|url\(|@import/);
  expect(markup).toMatch(/Kevin Atkinson.*Common Voice.*# csv-parse/s);
  expect(Buffer.byteLength(page)).toBeLessThan(2_000_000);
  expect(run(['playground']).stdout.toString()).toBe(page);
});

test('playground replaces a file only with -f', () => {
  const path = join(temporaryFolder(), 'page.html');
  writeFileSync(path, 'mine');
  expect(run(['playground', '-o', path])).toMatchObject({ status: 1, stderr: expect.stringContaining('exists') });
  expect(run(['playground', path])).toMatchObject({ status: 2, stderr: expect.stringContaining('unexpected') });
  expect(readFileSync(path, 'utf8')).toBe('mine');
  expect(run(['playground', '-fo', path]).status).toBe(0);
  expect(readFileSync(path, 'utf8')).toContain('<title>lopsided playground</title>');
});
