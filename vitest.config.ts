import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// These need more than Node, or more time than `npm test` has. Each has its own npm script.
const SEPARATE_SUITES = ['services', 'browser', 'faults', 'package', 'evidence'];

// With no earlier run to go by, vitest starts the largest files first. These are small and slow, and one that starts
// last leaves the other core idle.
const START_FIRST = [
  'faults/crash',
  'package/guide',
  'package/packed',
  'faults/slow-subscriber',
  'services/questdb-monitor',
  'services/stack-contract',
  'services/failover',
  'server/real-data',
  'monitor/real-failures',
  'indicators/expected',
];

class SlowFilesFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => START_FIRST.some((name) => moduleId.endsWith(`/test/${name}.test.ts`));
    return (await super.sort(files)).toSorted((one, other) => Number(isSlow(other)) - Number(isSlow(one)));
  }
}

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: SEPARATE_SUITES.map((suite) => `test/${suite}/**`),
          isolate: false,
          setupFiles: ['test/support/shared-process.ts'],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      ...SEPARATE_SUITES.map((suite) => ({
        test: { name: suite, include: [`test/${suite}/**/*.test.ts`], testTimeout: 400_000, hookTimeout: 400_000 },
      })),
    ],
    sequence: { sequencer: SlowFilesFirst },
    maxWorkers: 2,
  },
});
