// Helpers for tests that use the built package as its users do.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, temporaryFolder } from './command.js';
import { madeUpText } from './streams.js';

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');
export const node = (args, cwd = ROOT) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });

/** A folder in which the package is installed, with a book to send. */
export function project() {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/lopsided'), 'junction');
  writeFileSync(join(cwd, 'book.txt'), madeUpText(30_000));
  return cwd;
}
