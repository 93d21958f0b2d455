import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe } from 'vitest';

const root = process.env.TAILWATCH_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url));
const isPresent = existsSync(join(root, 'data'));

export const sharedPath = (...parts) => join(root, ...parts);

/** A suite on the real data, which may not be redistributed: skipped where it is absent, but never in CI. */
export function describeWithRealData(name, suite) {
  if (isPresent) return describe(name, suite);
  if (process.env.CI === 'true') throw new Error(`The real test data is missing from ${root}`);
  process.stderr.write(`Skipping "${name}": no real test data in ${root} (set TAILWATCH_SHARED)\n`);
  return describe.skip(name, suite);
}
