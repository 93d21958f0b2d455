import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../core/errors.js';
import { settingsSchema, type Settings } from '../core/settings.js';
import { validate } from '../core/validation.js';
import { sizeOf, unicodeText } from './grid/bytes.js';
import { checkSize } from './limits.js';
import { DOUBTS, type Doubt } from './options.js';

export const SETTINGS_FILE = 'tailwatch.json';

/** The file as written, without defaults. */
export async function readSettingsJson(file: string): Promise<unknown> {
  checkSize(file, await sizeOf(file), 'settings');
  const text = unicodeText(await readFile(file));
  try {
    return JSON.parse(text.trim() === '' ? '{}' : text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? '' : ` line ${text.slice(0, Number(position)).split('\n').length}`;
    throw new InputError(
      `${file}${line} is not JSON, which needs straight double quotes and allows no comments or trailing commas: ${messageOf(error)}`,
    );
  }
}

/** `sources` says where data comes from, and `accept` how to read it. Neither has a place in a stored state. */
export const settingsFileSchema = settingsSchema.extend({
  sources: z.unknown().optional().describe('Where the data comes from'),
  accept: z
    .array(z.enum(DOUBTS))
    .default([])
    .describe(
      'Doubts about the files that you overrule: closes that are not daily, or figures that seem not to be in millions. It changes no unit',
    ),
});

/** The defaults, where there is no file. */
export async function readSettingsFile(file: string | undefined): Promise<{ settings: Settings; accept: Doubt[] }> {
  const { accept, ...settings } = validate(settingsFileSchema, file ? await readSettingsJson(file) : {}, file ?? '');
  delete settings.sources;
  return { settings, accept };
}

export async function readSettings(file: string | undefined): Promise<Settings> {
  return (await readSettingsFile(file)).settings;
}

export function findSettings(dir: string): string | undefined {
  return [join(dir, SETTINGS_FILE)].find(existsSync);
}
