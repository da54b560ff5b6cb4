// esbuild's settings for the two platforms.
import { build } from 'esbuild';

const SOUND_LOADER = /\/load-sound\.js$/;

/**
 * Stands in for `#languages` where no file can be run synchronously: in a browser, and in a worker. A stream may still
 * fetch a language from dist/lazy/. Only English is named so that a bundler follows it; a bundle holds another language
 * only if it imports that language's entry.
 */
export function withoutLanguages() {
  const contents = `
    export const loadLanguage = () => {};
    export function fetchLanguage(name) {
      if (name === 'english') return import('../lazy/english-text.js');
      const path = ['../lazy', name + '-text.js'].join('/');
      return import(/* webpackIgnore: true */ /* @vite-ignore */ path).catch(() => {});
    }`;
  return {
    name: 'without-languages',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^#languages$/ }, () => ({ path: 'languages', namespace: 'absent' }));
      onResolve({ filter: /-text\.js$/, namespace: 'absent' }, ({ path }) => ({ path, external: true }));
      onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents }));
    },
  };
}

/**
 * Stands in for src/medium/sound/load-sound.ts. In Node, sound is shipped once, as `#sound`, and loaded on first use. In a
 * browser only `import()` reaches it, and a worker thread never needs it.
 */
export function sound({ isLazy }) {
  return {
    name: 'sound',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: SOUND_LOADER }, () =>
        isLazy ? { path: '#sound', external: true, sideEffects: false } : { path: 'sound', namespace: 'silent' },
      );
      onLoad({ filter: /./, namespace: 'silent' }, () => ({ contents: 'export const loadSound = () => {};' }));
    },
  };
}

/** For the command, which is never bundled again: resolving a name such as `#worker` would add 7 ms to every start. */
export const lazyFilesByPath = {
  name: 'lazy-files-by-path',
  setup({ onResolve, onLoad }) {
    const contents = {
      '#worker': "export const workerSource = () => require('../lazy/worker-text.cjs');",
      '#sound': "export const loadSound = () => require('../lazy/sound-text.cjs');",
      '#languages': "export const loadLanguage = (name) => require('../lazy/languages.cjs').loadLanguage(name);",
    };
    onResolve({ filter: /^#(worker|languages)$/ }, ({ path }) => ({ path, namespace: 'lazy' }));
    onResolve({ filter: SOUND_LOADER }, () => ({ path: '#sound', namespace: 'lazy' }));
    onResolve({ filter: /./, namespace: 'lazy' }, ({ path }) => ({ path, external: true }));
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({ contents: contents[path] }));
  },
};

/** Swaps the two modules of src/platform that need Node for their twins. */
export const browserPlatform = {
  name: 'browser-platform',
  setup({ onResolve, resolve }) {
    const swap = (filter, twin) =>
      onResolve({ filter }, ({ path, resolveDir, kind }) =>
        resolve(path.replace(/\w+\.js$/, twin), { resolveDir, kind }),
      );
    swap(/^\.\/node\.js$/, 'browser.js');
    swap(/platform\/brotli\.js$/, 'browser-brotli.js');
  },
};

export const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20.15',
  mainFields: ['module', 'main'],
  alias: { 'readable-stream': 'node:stream' },
  plugins: [sound({ isLazy: true })],
  outbase: 'src',
  outdir: 'dist',
};

export const forBrowser = {
  bundle: true,
  platform: 'browser',
  format: 'esm',
  target: 'es2022',
  loader: { '.wasm': 'binary' },
  plugins: [browserPlatform, withoutLanguages(), sound({ isLazy: false })],
};

/** The text of a bundle of one file. */
export async function bundled(options) {
  return (await build({ ...options, write: false })).outputFiles[0].text;
}
