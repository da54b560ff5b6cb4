import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/command.js';

/** A file may import from its own entry and from earlier ones. It belongs to the longest entry that its path starts with. */
const LAYERS = [
  'errors',
  'limits',
  'platform/',
  'text/',
  'channel/',
  'solver/core/',
  'solver/options',
  'solver/bounds/',
  'solver/paper/',
  'solver/search/',
  'solver/exact/',
  'solver/pairs/',
  'solver/',
  'symbols/',
  'weights/',
  'kernel/',
  'codebook/',
  'codec/',
  'medium/',
  'framing/',
  'framing/blocks/',
  'framing/bare/',
  'framing/message/',
  'framing/packets/',
  'link/',
  'stream/',
  'simulate/',
  'pictures/',
  'cli/',
  'index',
  'web',
];

function layerOf(path: string) {
  const [longest] = LAYERS.filter((layer) => path.startsWith(layer)).sort((left, right) => right.length - left.length);
  return LAYERS.indexOf(longest);
}

const files = readdirSync(join(ROOT, 'src'), { recursive: true })
  .map((name) => name.replaceAll('\\', '/'))
  .filter((name) => name.endsWith('.ts') && !name.endsWith('.generated.ts'))
  .map((name) => ({ name, text: readFileSync(join(ROOT, 'src', name), 'utf8') }));
const withoutComments = (text: string) => text.replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '');

test('imports point only up the list of layers', () => {
  const faults = files.flatMap(({ name, text }) =>
    Array.from(text.matchAll(/(?:from |import\()'(\.[^']*)'/g), ([, path]) => posix.join(posix.dirname(name), path))
      .filter((imported) => layerOf(imported) < 0 || layerOf(imported) > layerOf(name))
      .map((imported) => `${name} imports ${imported}`),
  );
  expect(faults).toEqual([]);
});

const importsOf = ({ name, text }) =>
  Array.from(
    text.matchAll(/(?:from |import\()'(\.[^']*?)(?:\.js)?'/g),
    ([, path]) => `${posix.join(posix.dirname(name), path)}.ts`,
  );

test('no imports form a circle, even those of types', () => {
  let left = files;
  for (let count = 0; count !== left.length; ) {
    count = left.length;
    const names = new Set(left.map(({ name }) => name));
    left = left.filter((file) => importsOf(file).some((name) => names.has(name)));
  }
  expect(left.map(({ name }) => name)).toEqual([]);
});

test('packets and blocks know nothing of each other', () => {
  const reaching = (from, to) =>
    files.filter((file) => file.name.startsWith(from) && importsOf(file).some((name) => name.startsWith(to)));
  expect([
    ...reaching('framing/packets/', 'framing/blocks/'),
    ...reaching('framing/blocks/', 'framing/packets/'),
  ]).toEqual([]);
});

test('below stream/, only platform/ names Node', () => {
  const core = files.filter(({ name }) => layerOf(name) < LAYERS.indexOf('stream/') && !name.startsWith('platform/'));
  const naming = core.filter(({ text }) =>
    /'node:|\bBuffer\b|\bprocess\.|\bsetImmediate\b/.test(withoutComments(text)),
  );
  expect(naming.map(({ name }) => name)).toEqual([]);
});

test('every module opens with what it is for', () => {
  expect(files.filter(({ text }) => !/^(#!.*\n)?\/\/ /.test(text)).map(({ name }) => name)).toEqual([]);
});
