// Runs before each file of `npm test`. The files share processes, so that code is loaded and compiled once.
import { afterAll, vi } from 'vitest';
import { fileHooks } from './after-file.js';

for (const hook of fileHooks) afterAll(hook);
afterAll(() => void vi.unstubAllEnvs());
