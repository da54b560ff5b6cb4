// esbuild's settings for the two platforms.
import { build } from 'esbuild';

const SOUND_LOADER = /\/load-sound\.js$/;

/**
 * Stands in for the generated English data, which is shipped once, as `#english`. Where `isLazy`, that file is loaded
 * on first use. Otherwise only `import()` reaches it, and the rest must be handed the words.
 */
export function english({ isLazy }) {
  return {
    name: 'english',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /words\.generated/ }, ({ kind }) => {
        if (isLazy || kind === 'dynamic-import') return { path: '#english', external: true, sideEffects: false };
        return { path: 'english', namespace: 'absent' };
      });
      onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents: 'export const englishData = () => {};' }));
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
    const exported = { worker: 'workerSource', english: 'englishData', sound: 'loadSound' };
    onResolve({ filter: /^#worker$/ }, () => ({ path: 'worker', namespace: 'lazy' }));
    onResolve({ filter: /words\.generated/ }, () => ({ path: 'english', namespace: 'lazy' }));
    onResolve({ filter: SOUND_LOADER }, () => ({ path: 'sound', namespace: 'lazy' }));
    onResolve({ filter: /./, namespace: 'lazy' }, ({ path }) => ({ path, external: true }));
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `export const ${exported[path]} = () => require('../lazy/${path}-text.cjs');`,
    }));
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
  plugins: [english({ isLazy: true }), sound({ isLazy: true })],
  outbase: 'src',
  outdir: 'dist',
};

export function forBrowser({ isEnglishLazy }) {
  return {
    bundle: true,
    platform: 'browser',
    format: 'esm',
    target: 'es2022',
    loader: { '.wasm': 'binary' },
    plugins: [browserPlatform, english({ isLazy: isEnglishLazy }), sound({ isLazy: false })],
  };
}

/** The text of a bundle of one file. */
export async function bundled(options) {
  return (await build({ ...options, write: false })).outputFiles[0].text;
}
