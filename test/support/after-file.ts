import { afterAll } from 'vitest';

export const fileHooks: (() => unknown)[] = [];

/** `afterAll` for a support module, which is loaded once for all the test files that share a process. */
export function afterEachFile(hook) {
  fileHooks.push(hook);
  afterAll(hook);
}
