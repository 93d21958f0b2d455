import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The monitor's test support is used too, and must get this package's vitest.
  resolve: { dedupe: ['vitest'] },
  test: { include: ['test/*.test.ts'], testTimeout: 120_000, hookTimeout: 300_000, maxWorkers: 2 },
});
