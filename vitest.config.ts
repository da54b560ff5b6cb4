import { defineConfig } from 'vitest/config';

// `npm run test:long` runs the files named *.long.test.ts, and `npm test` runs the others.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'long' ? 'test/**/*.long.test.ts' : 'test/**/*.test.ts'],
    exclude: mode === 'long' ? [] : ['test/browser/**', 'test/**/*.long.test.ts'],
    globalSetup: ['test/support/build.ts'],
    setupFiles: ['test/support/seed.ts'],
    // The default leaves a core free, which on a machine of two runs one file at a time.
    maxWorkers: '100%',
    testTimeout: 120_000,
  },
}));
