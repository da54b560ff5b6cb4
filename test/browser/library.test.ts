// `lopsided/web` in Chromium, bundled from dist/ as a consumer would bundle it, and served from loopback.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { madeUpText, randomBytes } from '../../bench/data.js';
import * as node from '../../dist/index.js';
import { english } from '../../dist/languages/english.js';
import { french } from '../../dist/languages/french.js';
import { ROOT } from '../support/command.js';
import { launch, watch } from './chromium.js';

const ENTRIES = {
  web: "import * as web from 'lopsided/web'; globalThis.web = web;",
  english: "import { english } from 'lopsided/english'; globalThis.english = english;",
};
/** The large parts, each known by a file that goes into it. */
const PARTS = { brotli: /dist\/web\/brotli-decoder/, words: /dist\/lazy\/english-text/ };
/** What `decode` says while such a part is not loaded. */
const REFUSALS = { brotli: 'UNSUPPORTED_BLOCK', words: 'MISSING_CODEBOOK' };
const PROSE = 'The ship will arrive before noon. NO NEWS since Tuesday, 14 May; café at 5 ☕\n';

const files = new Map<string, Uint8Array | string>();
const partOfFile = new Map<string, string>();
const server = createServer(({ url }, response) => {
  response.writeHead(files.has(url) ? 200 : 404, { 'content-type': url === '/' ? 'text/html' : 'text/javascript' });
  response.end(files.get(url));
});
let browser: Awaited<ReturnType<typeof launch>>;

beforeAll(async () => {
  files.set('/', '<!doctype html><link rel="icon" href="data:,"><script type="module" src="web.js"></script>');
  for (const [name, contents] of Object.entries(ENTRIES)) {
    const options = { bundle: true, splitting: true, format: 'esm', minify: true, metafile: true, write: false };
    const stdin = { contents, resolveDir: ROOT };
    const { outputFiles, metafile, warnings } = await build({ ...options, stdin, entryNames: name, outdir: 'out' });
    expect(warnings).toEqual([]);
    for (const { path, contents } of outputFiles) files.set(`/${basename(path)}`, contents);
    for (const [path, { inputs }] of Object.entries(metafile.outputs)) {
      const part = Object.keys(PARTS).find((part) => Object.keys(inputs).some((input) => PARTS[part].test(input)));
      if (part) partOfFile.set(basename(path), part);
    }
  }
  await once(server.listen(0, '127.0.0.1'), 'listening');
  browser = await launch();
});

afterAll(async () => {
  await browser?.close();
  server.close();
});

/** Runs in the page. Gives the SHA-256 of the output, or the code of the library's error. */
async function convertInPage({ call, input, options: { codebook, ...options } }) {
  const bytes = Uint8Array.from(atob(input), (character) => character.charCodeAt(0));
  try {
    if (codebook?.english) options.codebook = globalThis.english(codebook.english);
    else if (codebook) options.codebook = web.parseCodebook(codebook.text);
    const pieces = [];
    if (call.endsWith('Stream')) {
      const chunks = new ReadableStream({
        start(controller) {
          for (let start = 0; start < bytes.length; start += 997) controller.enqueue(bytes.slice(start, start + 997));
          controller.close();
        },
      });
      for await (const piece of chunks.pipeThrough(new web[call](options))) pieces.push(piece);
    } else pieces.push(web[call](bytes, options));
    const digest = await crypto.subtle.digest('SHA-256', await new Blob(pieces).arrayBuffer());
    return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
  } catch (error) {
    if (error instanceof web.LopsidedError) return error.code;
    throw error;
  }
}

/** A fresh page, which has loaded nothing yet. In options, a codebook is `{ text }` or `{ english: CHANNEL }`. */
async function openPage() {
  const page = await browser.newPage();
  const { complaints, requests } = watch(page);
  onTestFinished(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return {
    importEnglish: () => page.addScriptTag({ url: 'english.js', type: 'module' }),
    convert: (call, input, options = {}) =>
      page.evaluate(convertInPage, { call, input: Buffer.from(input).toString('base64'), options }),
    fetchedParts: () => requests.flatMap((url) => partOfFile.get(basename(url)) ?? []),
    page,
  };
}

const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');

function forNode({ codebook, ...options }) {
  if (!codebook) return options;
  return { ...options, codebook: codebook.english ? english(codebook.english) : node.parseCodebook(codebook.text) };
}

const GOLDEN = join(ROOT, 'test/golden');
const versions = readdirSync(GOLDEN).filter((version) => existsSync(join(GOLDEN, version, 'manifest.json')));

function goldenStreams(version, kind) {
  const read = (name) => readFileSync(join(GOLDEN, version, name));
  const streams = JSON.parse(read('manifest.json'))[kind].map(({ channel, bare, codebook, ...entry }) => {
    const book = codebook && { text: read(codebook).toString() };
    return { ...entry, bytes: read(entry.file), options: { channel, bare, codebook: book } };
  });
  expect(streams.length).toBeGreaterThan(0);
  return streams;
}

test.each(versions)('every valid golden stream of %s decodes', async (version) => {
  const streams = goldenStreams(version, 'valid');
  // Only `decode` runs in `plain`, so it never gets the large parts. `loading` fetches them as it needs them.
  const [plain, loading] = [await openPage(), await openPage()];
  for (const { file, bytes, options, sha256 } of streams) {
    const outcome = await plain.convert('decode', bytes, options);
    if (outcome !== sha256) {
      // A refusal is right only for a stream that does need a large part, and must name which.
      const fresh = await openPage();
      expect(await fresh.convert('DecoderStream', bytes, options), file).toBe(sha256);
      expect(
        fresh.fetchedParts().map((part) => REFUSALS[part]),
        file,
      ).toContain(outcome);
      await fresh.page.close();
    }
    expect(await loading.convert('DecoderStream', bytes, options), file).toBe(sha256);
    expect(await loading.convert('decode', bytes, options), file).toBe(sha256);
  }
  expect(plain.fetchedParts()).toEqual([]);
});

test.each(versions)('every invalid golden stream of %s is refused as in Node', async (version) => {
  const { convert } = await openPage();
  for (const { file, bytes, options, code } of goldenStreams(version, 'invalid')) {
    expect(await convert('DecoderStream', bytes, options), file).toBe(code);
  }
});

const PLAIN_CHANNELS = ['binary', 'telegraph', 'morse', 'shannon', 'cw', 'rll:1,3', 'rll:2,7'];
const OWN_CHANNELS = [[1, 2, 5], [0, 1], [1, Math.PI, 100], { é: 1, ès: 1.7, '🙂': 2.5 }];
const STATE_CHANNELS = [
  'dna',
  'dna:1',
  'rll:2,10,10',
  { channel: 'dna:3', forbid: ['GAATTC'] },
  {
    letters: ['f', 'j', 'k'],
    first: [1, 1, 1.3],
    pairs: [
      [1.6, 1, 1.1],
      [1, null, 1.4],
      [1.1, 1.4, 1.9],
    ],
  },
];
const MIXED = Buffer.concat([madeUpText(9000), Buffer.from(PROSE.repeat(20)), randomBytes(5000)]);
const trained = (channel) => ({
  text: JSON.stringify(
    node.buildCodebook(
      PROSE.split(/(?= )/).map((word) => [word, word.length]),
      { channel, symbols: 'words' },
    ),
  ),
});
const cross = (lists) =>
  Object.entries(lists).reduce(
    (all, [key, values]) => all.flatMap((options) => values.map((value) => ({ ...options, [key]: value }))),
    [{}],
  );
const format = ['packed', 'text'];
const withCodebook = (codebookFor) =>
  cross({ channel: PLAIN_CHANNELS, bare: [false, true], format }).map((options) => ({
    ...options,
    codebook: codebookFor(options.channel),
  }));

test.each(
  Object.entries({
    'fitted codes': cross({
      channel: [...PLAIN_CHANNELS, ...OWN_CHANNELS],
      symbols: ['bytes', 'chars', 'pairs', 'words'],
      format,
      blockSize: [6000],
    }),
    'trained codebooks': withCodebook(trained),
    English: withCodebook((channel) => ({ english: channel })),
    packets: [
      ...cross({ channel: ['telegraph', 'morse', 'rll:2,7', [1, Math.PI]], survive: [1e-5, 1e-3], format }),
      { channel: 'cw', parity: 0.2, packetSize: 100 },
      { channel: 'morse', survive: 1e-3, codebook: { english: 'morse' } },
    ],
    'channels with state': [
      ...cross({ channel: STATE_CHANNELS, survive: [undefined, 1e-4], format }),
      { channel: 'dna', codebook: { english: 'binary' } },
    ],
  }),
)("encodings with %s equal Node's, and decode", async (_, cases) => {
  const { convert, importEnglish } = await openPage();
  await importEnglish();
  for (const options of cases) {
    const { channel, codebook, bare } = options;
    const name = JSON.stringify({ ...options, codebook: codebook?.english });
    for (const data of [MIXED, PROSE]) {
      const stream = node.encode(data, forNode(options));
      expect(await convert('encode', data, options), name).toBe(hashOf(stream));
      expect(await convert('EncoderStream', data, options), name).toBe(hashOf(stream));
      expect(await convert('decode', stream, { channel, codebook, bare }), name).toBe(hashOf(data));
    }
  }
});

test("the solver gives Node's codes", async () => {
  const { page } = await openPage();
  const weights = Array.from({ length: 300 }, (_, rank) => 1 / (rank + 1));
  for (const costs of [
    [1, 2],
    [1, Math.PI, 7.5],
    [2, 4, 4, 6, 8, 10],
  ]) {
    const code = node.buildCode(weights, costs);
    const inPage = await page.evaluate(
      ([weights, costs]) => {
        const { cost, codeword } = web.buildCode(weights, costs);
        return [cost, weights.map((_, symbol) => codeword(symbol))];
      },
      [weights, costs],
    );
    expect(inPage).toEqual([code.cost, weights.map((_, symbol) => code.codeword(symbol))]);
  }
});

test('damaged packets are repaired', async () => {
  const { convert } = await openPage();
  const letters = Buffer.from(node.encode(MIXED, { channel: 'dna', survive: 1e-3, format: 'text' }));
  const damaged = letters.filter((_, offset) => offset % 3001 !== 3000);
  expect(await convert('DecoderStream', damaged)).toBe(hashOf(MIXED));
});

const REPEATS = PROSE.repeat(200);

test.each([
  ['brotli', { effort: 'best' }],
  ['brotli', { effort: 'good', channel: 'dna', survive: 1e-4 }],
  ['words', { codebook: english('morse') }],
  ['words', { codebook: english('morse'), survive: 1e-4 }],
])('%s: fetched once, and only when a block needs it (%#)', async (part, options) => {
  const { convert, fetchedParts } = await openPage();
  const data = part === 'brotli' ? REPEATS : PROSE;
  const stream = node.encode(data, options);
  expect(await convert('DecoderStream', node.encode(data, { survive: 1e-4 }))).toBe(hashOf(data));
  expect(await convert('EncoderStream', data)).toBe(hashOf(node.encode(data)));
  expect(await convert('decode', stream)).toBe(REFUSALS[part]);
  expect(fetchedParts()).toEqual([]);
  expect(await convert('DecoderStream', stream)).toBe(hashOf(data));
  expect(await convert('DecoderStream', stream)).toBe(hashOf(data));
  expect(fetchedParts()).toEqual([part]);
});

test("efforts that need brotli's encoder are refused", async () => {
  const { convert } = await openPage();
  for (const call of ['encode', 'EncoderStream'])
    expect(await convert(call, PROSE, { effort: 'good' })).toBe('INVALID_OPTION');
});

test('with no bundler, a page imports one language, and its decoder fetches another on first use', async () => {
  for (const folder of ['web', 'languages', 'lazy'])
    for (const name of readdirSync(join(ROOT, 'dist', folder)))
      files.set(`/dist/${folder}/${name}`, readFileSync(join(ROOT, 'dist', folder, name)));
  const { page } = await openPage();
  const { requests } = watch(page);
  const fromNode = Array.from(node.encode('Bonjour à tous.', { codebook: french('cw') }));
  const [german, text] = await page.evaluate(`(async () => {
    const { encode, DecoderStream } = await import('/dist/web/index.js');
    const { german } = await import('/dist/languages/german.js');
    const stream = new Blob([new Uint8Array([${fromNode}])]).stream().pipeThrough(new DecoderStream());
    return [Array.from(encode('Schönen Tag!', { codebook: german() })), await new Response(stream).text()];
  })()`);
  expect([node.decode(Uint8Array.from(german)).toString(), text]).toEqual(['Schönen Tag!', 'Bonjour à tous.']);
  expect(requests.flatMap((url) => /(\w+)-text\.js/.exec(url)?.[1] ?? [])).toEqual(['german', 'french']);
});

/** A page that imports the files of dist/ as they are. */
async function openUnbundled(policy: string) {
  for (const name of readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((name) => name.endsWith('.js'))) {
    files.set(`/dist/${name.replaceAll('\\', '/')}`, readFileSync(join(ROOT, 'dist', name)));
  }
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  const head = `<meta http-equiv="Content-Security-Policy" content="script-src ${policy}">`;
  await page.route('**/plain', (route) =>
    route.fulfill({ contentType: 'text/html', body: `${head}<script type="module" src="plain.js"></script>` }),
  );
  files.set('/plain.js', "import * as web from '/dist/web/index.js'; globalThis.web = web;");
  await page.goto(`http://127.0.0.1:${server.address().port}/plain`);
  return page;
}

test('with no bundler, a stream loads English', async () => {
  const page = await openUnbundled("'self' 'wasm-unsafe-eval'");
  const input = node.encode(PROSE, { codebook: english('cw') }).toString('base64');
  expect(await page.evaluate(convertInPage, { call: 'DecoderStream', input, options: {} })).toBe(hashOf(PROSE));
});

test('a policy that forbids WebAssembly gives a typed error that names the remedy', async () => {
  const page = await openUnbundled("'self'");
  files.set('/try.js', 'try { web.encode("a"); } catch ({ code, message }) { globalThis.outcome = code + message; }');
  await page.addScriptTag({ url: 'try.js' });
  expect(await page.evaluate(() => globalThis.outcome)).toMatch(/^NO_WEBASSEMBLY.*'wasm-unsafe-eval'/);
});

test('a web stream keeps a split character, and drops its output on an abort', async () => {
  const { page } = await openPage();
  const outcomes = await page.evaluate(async () => {
    const halves = new ReadableStream({
      start: (source) => ['\ud83d', '\ude00'].map((half) => source.enqueue(half)) && source.close(),
    });
    const text = await new Response(
      halves.pipeThrough(new web.EncoderStream()).pipeThrough(new web.DecoderStream()),
    ).text();
    const stopper = new AbortController();
    const { readable, writable } = new web.DecoderStream({ signal: stopper.signal });
    await writable.getWriter().write(web.encode('queued'));
    stopper.abort('enough');
    return [text, await readable.getReader().read().catch(String)];
  });
  expect(outcomes).toEqual(['😀', 'enough']);
});
