import { spawnSync } from 'node:child_process';
import { readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { publint } from 'publint';
import { satisfies } from 'semver';
import { expect, test } from 'vitest';
import { ROOT, run, temporaryFolder } from './support/command.js';
import { node, project, read } from './support/project.js';

test('the exports are exactly those that docs/api.md lists', async () => {
  const listed = Array.from(
    read('docs/api.md').matchAll(/^\| `(\w+)(?:\(.*\))?` +\| (?:function|class)/gm),
    ([, name]) => name,
  );
  expect(Object.keys(await import('../dist/index.js')).sort()).toEqual(listed.sort());
  expect(Object.keys(await import('../dist/code/index.js')).sort()).toEqual([
    'LopsidedError',
    'buildCertificate',
    'buildCode',
    'buildOptimalCode',
    'checkCertificate',
  ]);
});

test("each entry knows the others' errors, and a subclass only its own", async () => {
  const main = await import('../dist/index.js');
  const web = await import('../dist/web/index.js');
  const { english } = await import('../dist/languages/english.js');
  expect(() => english('dna')).toThrow(main.LopsidedError);
  expect(() => main.getChannel('?')).toThrow(web.LopsidedError);
  class Own extends main.LopsidedError {}
  const errors = [new Own('TRUNCATED', ''), new main.LopsidedError('TRUNCATED', ''), new Error('')];
  expect(errors.map((error) => [error instanceof Own, error instanceof main.LopsidedError])).toEqual([
    [true, true],
    [false, true],
    [false, false],
  ]);
});

test('no file for browsers names a file that is not there, which Vite would look for', () => {
  for (const name of readdirSync(join(ROOT, 'dist/web')))
    expect(read(`dist/web/${name}`), name).not.toMatch(/new URL\(.*import\.meta/);
});

test('no package in the lock file asks for an engine that excludes this one', () => {
  const { packages } = JSON.parse(read('package-lock.json'));
  const ranges = Object.entries(packages).filter(([, { engines, optional }]) => engines?.node && !optional);
  expect(ranges.filter(([, { engines }]) => !satisfies(process.version, engines.node)).map(([name]) => name)).toEqual(
    [],
  );
});

test('publint finds nothing', async () => {
  expect((await publint({ pkgDir: ROOT, pack: false, strict: true })).messages).toEqual([]);
});

test('lopsided/code bundles for a browser with no import from Node', () => {
  const stdin = { contents: "export * from 'lopsided/code';", resolveDir: project() };
  const { outputFiles } = buildSync({ stdin, bundle: true, platform: 'browser', format: 'esm', write: false });
  expect(outputFiles[0].text).toContain('function buildCode');
  expect(outputFiles[0].text).not.toMatch(/["']node:/);
});

test.each(['cjs', 'esm'])('a program bundled as %s runs away from node_modules', (format) => {
  const contents = `
    import { Readable } from 'node:stream';
    import * as lopsided from 'lopsided';
    import { english } from 'lopsided/english';
    (async () => {
      const counts = await lopsided.countSymbols('abracadabra');
      const codebook = lopsided.parseCodebook('// saved\\n' + JSON.stringify(lopsided.buildCodebook(counts)));
      const pieces = await Readable.from(['abra']).pipe(lopsided.createEncoder({ codebook, effort: 'best', parity: 1 })).toArray();
      const telegram = lopsided.encode('cadabra', { codebook: english('cw') });
      const { cost } = await lopsided.buildOptimalCode([2, 2, 1, 1], [1, 3]);
      console.log(lopsided.decode(Buffer.concat([...pieces, telegram]), { codebook }).toString(), cost);
    })();`;
  const outfile = join(temporaryFolder(), format === 'cjs' ? 'program.cjs' : 'program.mjs');
  buildSync({
    stdin: { contents, resolveDir: project() },
    bundle: true,
    platform: 'node',
    format,
    outfile,
    logLevel: 'error',
  });
  expect(node([outfile], dirname(outfile))).toMatchObject({ status: 0, stderr: '', stdout: 'abracadabra 21\n' });
});

test('the English words and the worker script are loaded only when used', () => {
  const program = `
    import { createRequire } from 'node:module';
    import { decode, encode } from 'lopsided';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).filter((path) => path.includes('-text')).length;
    decode(encode('plain'));
    const before = loaded();
    console.log(before, decode(Buffer.from(process.argv[1], 'hex')).toString(), loaded());`;
  const { stdout } = run(['encode', '--codebook', 'english'], { input: 'all is well' });
  expect(node(['--input-type=module', '-e', program, stdout.toString('hex')], project()).stdout).toBe(
    '0 all is well 1\n',
  );
  expect(statSync(join(ROOT, 'dist/lazy/english-text.js')).size).toBeLessThanOrEqual(300_000);
});

test.each([
  [
    [
      process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission',
      '--allow-fs-read=*',
    ],
    '',
  ],
  [[], '--input-type=module'],
])('where no worker can start, as with %j %s, streams work on the calling thread', (flags, NODE_OPTIONS) => {
  const program = `
    import { createDecoder, createEncoder, encode } from 'lopsided';
    const [data, options] = [Buffer.from('abc'.repeat(400_000)), { effort: 'good', blockSize: 400_000, threads: 2 }];
    const stream = Buffer.concat(await createEncoder(options).end(data).toArray());
    const back = Buffer.concat(await createDecoder(options).end(stream).toArray());
    console.log(stream.equals(encode(data, options)), back.equals(data));`;
  const options = { cwd: project(), env: { ...process.env, NODE_OPTIONS }, encoding: 'utf8' };
  expect(spawnSync(process.execPath, [...flags, '--input-type=module', '-e', program], options).stdout).toBe(
    'true true\n',
  );
});

test('a CommonJS bundle uses the HiGHS that lies beside it', () => {
  const contents = `
    import { runHighs } from './src/platform/highs.ts';
    const model = { numCols: 1, numRows: 0, colCost: [1], colLower: [1], colUpper: [2], rowLower: [], rowUpper: [], integrality: [1],
      matrix: { format: 'csc', numRows: 0, numCols: 1, starts: [0, 0], indices: [], values: [] } };
    runHighs({ constant: 0, toModel: () => model }, 2, new AbortController().signal, () => {}).then(console.log);`;
  const outfile = join(temporaryFolder(), 'program.cjs');
  buildSync({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    platform: 'node',
    format: 'cjs',
    outfile,
    logLevel: 'error',
  });
  symlinkSync(join(ROOT, 'node_modules'), join(dirname(outfile), 'node_modules'), 'junction');
  expect(node([outfile], dirname(outfile)).stdout).toBe('true\n');
});

const SIZES = Array.from(read('docs/benchmarks.md').matchAll(/^\| `([\w, ]+)` +\| `(lopsided\/\w+)` +\| +(\d+) \|/gm));

test('the benchmarks state the size of four bundles', () => {
  expect(SIZES).toHaveLength(4);
});

test.each(SIZES.map((row) => row.slice(1)))('%s from %s is at most the stated %s kB, gzipped', (names, entry, most) => {
  const stdin = { contents: `export { ${names} } from '${entry}';`, resolveDir: project() };
  const { outputFiles, warnings } = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  expect(warnings).toEqual([]);
  expect(outputFiles[0].text.includes('WebAssembly')).toBe(names === 'encode, decode');
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(1000 * Number(most));
});

test("a bundle of `decode` alone holds nothing of the solver's search", () => {
  const partsIn = (names) => {
    const stdin = { contents: `export { ${names} } from 'lopsided/web';`, resolveDir: project() };
    const [{ text }] = buildSync({ stdin, bundle: true, format: 'esm', write: false }).outputFiles;
    return ['beamSearch', 'KraftPrices', 'problemOf', 'solveByPaper', 'FlatQueue'].filter((name) =>
      text.includes(name),
    );
  };
  expect(partsIn('encode')).toHaveLength(5);
  expect(partsIn('decode')).toEqual([]);
});

test("the browser's entries check under strict TypeScript with no types of Node's", () => {
  const cwd = project();
  const program = `
    import { english } from 'lopsided/english';
    import { buildCode, DecoderStream, decode, EncoderStream, encode } from 'lopsided/web';
    export const text: string = new TextDecoder().decode(decode(encode('a', { codebook: english('cw'), survive: 1e-3 })));
    export const back = new Response(new Blob([encode('a')]).stream().pipeThrough(new EncoderStream()).pipeThrough(new DecoderStream()));
    const channel = { start: 's', states: { s: { a: [1, 't'], b: [2, 's'] }, t: { b: [1, 's'] } } };
    export const shaped = encode('a', { channel });
    export const cost: number = buildCode([1, 2], [1, 2]).cost;`;
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    lib: ['es2022', 'dom'],
    types: [],
    preserveSymlinks: true,
  };
  writeFileSync(join(cwd, 'page.mts'), program);
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const { stdout, status } = node([join(ROOT, 'node_modules/typescript/bin/tsc'), '--listFiles'], cwd);
  expect(stdout).not.toMatch(/error TS|@types\/node/);
  expect(status).toBe(0);
});

test('engines admits only versions of Node that have zlib.crc32', () => {
  // It came in 22.2.0, and was backported to 20.15.0 alone.
  expect(JSON.parse(read('package.json')).engines.node).toBe('^20.15 || >=22.2');
});

test.each([
  ['node', "import { decode } from 'lopsided'; console.log(decode);", []],
  ['browser', "export { DecoderStream } from 'lopsided/web';", []],
  ['browser', "export { german } from 'lopsided/languages/german';", ['german']],
])('a bundle for %s holds only the learned languages that it imports: %s', (platform, contents, names) => {
  const stdin = { contents, resolveDir: project() };
  const { outputFiles, warnings } = buildSync({ stdin, bundle: true, platform, format: 'esm', write: false });
  const held = Array.from(outputFiles[0].text.matchAll(/Symbol\.for\("lopsided\.(\w+)\.1"\)/g), ([, name]) => name);
  expect([warnings, held.filter((name) => name !== 'english')]).toEqual([[], names]);
});

test('each language is an entry, and adds at most 120 kB to the package', () => {
  const names = ['german', 'spanish', 'french', 'portuguese', 'russian', 'arabic', 'chinese', 'japanese'];
  const program = names.map(
    (name) => `import { ${name} } from 'lopsided/languages/${name}'; console.log(${name}().learned.language);`,
  );
  expect(node(['--input-type=module', '-e', program.join('\n')], project()).stdout).toBe(`${names.join('\n')}\n`);
  for (const name of names) expect(gzipSync(read(`dist/lazy/${name}-text.js`)).length).toBeLessThan(119_000);
});
