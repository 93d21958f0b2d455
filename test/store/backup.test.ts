import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { backUp, restore } from '../../src/store/sqlite/backup.js';
import { fixturePath } from '../support/fixtures.js';
import { scratchFolder } from '../support/scratch.js';

const stateFolder = () =>
  scratchFolder({ 'tailwatch.db': gunzipSync(readFileSync(fixturePath('format-1/tailwatch.db.gz'))) });

test('a backup makes the folder that it goes in, and leaves no draft there', async () => {
  const folder = join(scratchFolder(), 'backups', '2025');
  await backUp(stateFolder(), join(folder, 'monday.db'));
  expect(readdirSync(folder)).toEqual(['monday.db']);
});

test('a backup that cannot be written names its file and the cause', async () => {
  const file = join(scratchFolder({ taken: '' }), 'taken', 'monday.db');
  await expect(backUp(stateFolder(), file)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(`Cannot write the backup to ${file}: E`),
  });
});

test('a read-only backup gives a state that its owner can write', async () => {
  const [file, restored] = ['monday.db', 'restored'].map((name) => join(scratchFolder(), name));
  await backUp(stateFolder(), file);
  chmodSync(file, 0o400);
  await restore(file, restored);
  expect(statSync(join(restored, 'tailwatch.db')).mode & 0o777).toBe(0o600);
});
