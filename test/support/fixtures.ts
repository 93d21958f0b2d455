import { fileURLToPath } from 'node:url';

export const fixturePath = (path) => fileURLToPath(new URL(`../fixtures/${path}`, import.meta.url));

/** Fitted on simulated data, for a test that needs some model and no banks. */
export const MODEL_FIXTURE = fixturePath('format-1/model.json');
