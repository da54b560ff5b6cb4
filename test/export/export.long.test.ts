// Compiles what `lopsided export` writes, and exchanges messages between it and the library.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { randomBytes } from '../../bench/data.js';
import { russian } from '../../src/codebook/languages.js';
import { buildCodebook, decodeMessage, encodeMessage, trainCodebook } from '../../src/index.js';
import { ROOT, run, temporaryFolder } from '../support/command.js';
import { exchanges, readings } from '../support/logs.js';

const STRICT = ['-std=c99', '-pedantic', '-Wall', '-Wextra', '-Werror'];
const [NO_ROOM, DAMAGED, TOO_LONG] = [-1, -2, -3];
const HOSTILE = ['*/ #error "out" /*', '"\\', '??/', '$_', '\n#endif'];
const ODD = ['', ' ', 'é É я Я σ Σ ÷ ×', 'ГДЕ КЛЮЧ?', 'где ключ', 'Cq de W1aw', ...HOSTILE];

function succeed(cwd, program, args, input?) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  expect({ status, stderr, error }).toEqual({ status: 0, stderr: '', error: undefined });
  return stdout;
}

function exported(codebook, flags: string[] = [], cwd = temporaryFolder(), name = 'codec.h') {
  writeFileSync(join(cwd, 'book.json'), JSON.stringify(codebook));
  expect(run(['export', 'book.json', '-o', name, ...flags], { cwd })).toMatchObject({ status: 0, stderr: '' });
  return cwd;
}

/** Gives the bytes that each call wrote, or its negative code. */
function compiled(codebook, repair: number) {
  const cwd = exported(codebook, ['--repair', String(repair)]);
  const sanitizers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
  succeed(cwd, 'gcc', [...STRICT, ...sanitizers, '-O1', '-I.', join(ROOT, 'test/export/driver.c'), '-o', 'driver']);
  return (call: 'e' | 'd', inputs: Uint8Array[], roomOf = (_: number) => 2 ** 16) => {
    const lines = inputs.map((bytes, index) => `${call} ${roomOf(index)} x${Buffer.from(bytes).toString('hex')}\n`);
    return Array.from(succeed(cwd, './driver', [], lines.join('')).matchAll(/(\S+) (.*)\n/g), ([, result, digits]) =>
      Number(result) < 0 ? Number(result) : Buffer.from(digits, 'hex'),
    );
  };
}

const learned = (channel) => () => trainCodebook([...exchanges(200, 1), ...Array(9).fill(HOSTILE).flat()], { channel });
const listed = (channel) => () =>
  buildCodebook(
    ['CQ ', 'DE', ' ', 'K', ...HOSTILE].map((symbol, index) => [symbol, 9 / (index + 1)]),
    { channel },
  );

test.each([
  ['learned, on binary', learned('binary'), 1],
  ['learned, on cw', learned('cw'), 2],
  ['learned, on morse', learned('morse'), 0],
  ['learned, on rll:2,10', learned('rll:2,10'), 1],
  ['listed, on telegraph', listed('telegraph'), 2],
  ['listed, with guards at both ends', listed({ ' */': 1, '"b ': 2.5, c: 2 }), 1],
  ['Russian', () => russian('binary'), 1],
])('the C exchanges messages with the library: %s', (_, make, repair) => {
  const link = { codebook: make(), repair };
  const call = compiled(link.codebook, repair);
  const most = repair === 2 ? 256 : 1024;
  const plain = [...exchanges(12, 2), ...ODD, randomBytes(most), 'Где ключ от дома? '.repeat(7)].map((each) =>
    Buffer.from(each),
  );
  const ours = plain.map((data) => Buffer.from(encodeMessage(data, link)));
  expect(call('d', ours, (index) => plain[index].length)).toEqual(plain);
  const theirs = call('e', plain);
  expect(theirs.map((message) => decodeMessage(message, link))).toEqual(plain.map((data) => ({ data, repaired: 0 })));
  expect(Buffer.concat(theirs).length).toBeLessThan(1.05 * Buffer.concat(ours).length);

  expect(call('e', plain, (index) => theirs[index].length)).toEqual(theirs);
  expect(new Set(call('e', plain, (index) => theirs[index].length - 1))).toEqual(new Set([NO_ROOM]));
  expect(call('d', ours.slice(0, 2), (index) => (plain[index].length - 1) * index)).toEqual([NO_ROOM, NO_ROOM]);
  expect(call('e', [randomBytes(most + 1)])).toEqual([TOO_LONG]);

  const flipped = (message, bit) => message.map((byte, place) => (place === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
  const damaged = ours
    .slice(0, 3)
    .flatMap((message) => [
      ...Array.from({ length: 8 * message.length }, (_, bit) => flipped(message, bit)),
      ...Array.from(message, (_, length) => message.subarray(0, length)),
      Buffer.concat([message, Buffer.of(0)]),
    ]);
  const otherLevel = encodeMessage(plain[0], { ...link, repair: (repair + 1) % 3 });
  expect(new Set(call('d', [...damaged, otherLevel, randomBytes(300)]))).toEqual(new Set([DAMAGED]));
  // On binary, a bit is a letter.
  if (link.codebook.channel === 'binary')
    expect(decodeMessage(flipped(theirs[0], 30), link)).toEqual({ data: plain[0], repaired: 1 });
});

test('a codec for telemetry fits 32 kB on a Cortex-M0, with no data, no floating point and little stack', () => {
  const cwd = exported(trainCodebook(readings(400, 1), { channel: 'binary' }));
  const target = ['-mcpu=cortex-m0', '-mthumb', '-Os', '-fstack-usage'];
  succeed(cwd, 'arm-none-eabi-gcc', [...STRICT, ...target, '-x', 'c', '-c', 'codec.h', '-o', 'codec.o']);
  succeed(cwd, 'arm-none-eabi-gcc', [
    ...target,
    '-nostartfiles',
    '-Wl,-e,lopsided_encode',
    'codec.o',
    '-o',
    'codec.elf',
  ]);
  const sizesOf = (file) => succeed(cwd, 'arm-none-eabi-size', [file]).match(/\d+/g).slice(0, 3).map(Number);
  expect(sizesOf('codec.elf')[0]).toBeLessThanOrEqual(32_000);
  expect(sizesOf('codec.o').slice(1)).toEqual([0, 0]);
  const needed = succeed(cwd, 'arm-none-eabi-nm', ['-u', '-j', 'codec.o']).split('\n').filter(Boolean);
  expect(needed.filter((name) => !/^(mem(cpy|cmp|set)|__aeabi_l(lsl|lsr|mul))$/.test(name))).toEqual([]);
  const frames = Array.from(readFileSync(join(cwd, 'codec.su'), 'utf8').matchAll(/\t(\d+)\tstatic/g), ([, size]) =>
    Number(size),
  );
  expect(frames.reduce((sum, size) => sum + size)).toBeLessThan(3000);
});

test('two codecs share a source file, and a codec serves two source files', () => {
  const cwd = exported(listed('binary')(), ['--prefix', 'up'], undefined, 'up.h');
  exported(learned('cw')(), ['--prefix', 'down'], cwd, 'down.h');
  writeFileSync(join(cwd, 'both.c'), '#include "up.h"\n#include "down.h"\n#include "up.h"\n');
  const main = 'int main(void) { return up_decode(NULL, 0, NULL, 0) != UP_DAMAGED; }';
  writeFileSync(join(cwd, 'main.c'), `#define UP_DECLARATIONS_ONLY\n#include "up.h"\n${main}\n`);
  succeed(cwd, 'gcc', [...STRICT, '-O2', 'both.c', 'main.c', '-o', 'main']);
  succeed(cwd, './main', []);
});

test('what cannot be exported is refused with advice', () => {
  const cwd = temporaryFolder();
  const symbols = Array.from({ length: 3000 }, (_, index) => [String(index).padEnd(200, '.'), 1]);
  writeFileSync(join(cwd, 'large.json'), JSON.stringify(buildCodebook(symbols)));
  for (const [args, status, advice] of [
    [['large.json'], 1, /limit is 512.*train --tokens/],
    [['english'], 2, /train --from english/],
    [['arabic', '--prefix', 'a;b'], 2, /a prefix is/],
    [[], 2, /name the CODEBOOK/],
  ]) {
    expect(run(['export', ...args], { cwd })).toEqual({
      status,
      stdout: Buffer.of(),
      stderr: expect.stringMatching(advice),
    });
  }
});
