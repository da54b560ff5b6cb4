import { execFileSync } from 'node:child_process';

/** The command, the examples and the README's code run on dist/, which must not be stale. */
export default function build() {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
}
