import { defineConfig } from 'vitest/config';

// These need more than Node, or more time than `npm test` has. Each has its own npm script.
const SEPARATE_SUITES = ['services', 'browser', 'faults', 'package'];

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: SEPARATE_SUITES.map((suite) => `test/${suite}/**`),
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      ...SEPARATE_SUITES.map((suite) => ({
        test: { name: suite, include: [`test/${suite}/**/*.test.ts`], testTimeout: 400_000, hookTimeout: 400_000 },
      })),
    ],
    maxWorkers: 2,
  },
});
