import { readFile } from 'node:fs/promises';
import { settingsSchema, type Settings } from '../core/settings.js';

export async function readSettings(file: string): Promise<Settings> {
  return settingsSchema.parse(JSON.parse(await readFile(file, 'utf8')));
}
