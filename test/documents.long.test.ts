// Runs the examples, and the code and commands in the docs.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, ROOT } from './support/command.js';
import { node, project, read } from './support/project.js';

const blocksOf = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs')), ([, code]) => code);

const examples = readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.ts'));

test.each(examples)('the example %s runs and passes its own checks', (name) => {
  expect(node(['--import', 'tsx', join('examples', name)])).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(/\w/),
  });
});

test.each(['README.md', 'docs/guide.md', 'docs/api.md'])(
  'the code in %s runs, and prints what its comments say',
  (page) => {
    const cwd = project();
    const programs = blocksOf(page, 'js');
    expect(programs.length).toBeGreaterThan(0);
    for (const program of programs) {
      const promised = Array.from(program.matchAll(/console\.log\(.*\/\/ (.*)/g), ([, line]) => `${line}\n`).join('');
      expect(node(['--input-type=module', '-e', program], cwd)).toMatchObject({
        status: 0,
        stderr: '',
        stdout: promised,
      });
    }
  },
);

test.skipIf(process.platform === 'win32').each(['README.md', 'docs/guide.md'])(
  'the commands in %s run, and print what it shows',
  (page) => {
    const cwd = project();
    const env = { ...process.env, NODE: process.execPath, MAIN: COMMAND };
    const bash = (script) =>
      spawnSync('bash', ['-c', `set -e -o pipefail; lopsided() { "$NODE" "$MAIN" "$@"; }\n${script}`], {
        cwd,
        env,
        encoding: 'utf8',
      });
    // Installing is what CI does.
    const scripts = blocksOf(page, 'sh').filter((script) => !/^npm /.test(script));
    const sessions = blocksOf(page, 'console');
    expect(Math.min(scripts.length, sessions.length)).toBeGreaterThan(0);
    for (const script of scripts) expect(bash(script), script).toMatchObject({ status: 0 });
    for (const session of sessions) {
      const typed = Array.from(session.matchAll(/^[$>] (.*)/gm), ([, line]) => line).join('\n');
      expect(bash(typed)).toMatchObject({ status: 0, stderr: '', stdout: session.replace(/^[$>] .*\n/gm, '') });
    }
  },
);
