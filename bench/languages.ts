// Usage: npm run bench:languages -- FILE...
// Each file is named for a built-in language, as in german.test.txt, and each of its lines is sent alone and bare.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { decode, encode } from 'lopsided';
import { median } from './median.js';
import { unishoxBytes } from './unishox.js';

const LOADS = 5;

/** Milliseconds of CPU time in a new process, from the language's import to the end of its first message. */
function loadTime(name: string, line: string): number {
  const program = `
    import { encodeMessage } from 'lopsided';
    const before = process.cpuUsage();
    const { ${name} } = await import('lopsided/languages/${name}');
    encodeMessage(process.argv[1], { codebook: ${name}('cw') });
    const { user, system } = process.cpuUsage(before);
    console.log((user + system) / 1000);`;
  const run = (): number => Number(execFileSync(process.execPath, ['--input-type=module', '-e', program, '--', line]));
  return median(Array.from({ length: LOADS }, run));
}

console.log('The first three figures are bits a character. The packed ones count whole bytes.\n');
console.log('| language | `binary` | packed | Unishox2 | kB, gzipped | load, ms |');
console.log('| --- | --: | --: | --: | --: | --: |');
for (const file of process.argv.slice(2)) {
  const [name] = basename(file).split('.');
  const link = { codebook: (await import(`lopsided/languages/${name}`))[name]('binary'), bare: true };
  const lines = readFileSync(file, 'utf8').match(/[^\r\n]+/g) ?? [];
  for (const line of lines)
    if (decode(encode(line, link), link).toString() !== line) throw new Error(`did not come back: ${line}`);
  const perCharacter = (bitsOf: (line: string) => number): string =>
    (lines.reduce((sum, line) => sum + bitsOf(line), 0) / [...lines.join('')].length).toFixed(2);
  const cells = [
    name,
    perCharacter(
      (line) =>
        encode(line, { ...link, format: 'text' })
          .toString()
          .trim().length,
    ),
    perCharacter((line) => 8 * encode(line, link).length),
    perCharacter((line) => 8 * unishoxBytes(line)),
    Math.round(gzipSync(readFileSync(new URL(`../dist/lazy/${name}-text.js`, import.meta.url))).length / 1000),
    Math.round(loadTime(name, lines[0] ?? '')),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
