import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, copyFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf } from '../../core/errors.js';
import { buildInPlace } from '../../core/files.js';
import { DATABASE_FILE, lockFolder, openChecked } from './database.js';

/** One consistent copy of a state folder. The monitor may be running. */
export async function backUp(folder: string, file: string): Promise<void> {
  const path = join(folder, DATABASE_FILE);
  if (!existsSync(path)) throw new InputError(`${folder} is not a state folder: it has no ${DATABASE_FILE}.`);
  if (existsSync(file)) throw new InputError(`${file} exists already. Give the backup a new name.`);
  const database = openChecked(path, { readonly: true });
  try {
    if (!database.prepare('SELECT 1 FROM log').get()) {
      throw new InputError(`${folder} holds no monitor's state: it is still warming up, or its state is in Redis.`);
    }
    await buildInPlace(file, (draft) => void database.prepare('VACUUM INTO ?').run(draft)).catch((error: unknown) => {
      throw new InputError(`Cannot write the backup to ${file}: ${messageOf(error)}`);
    });
  } finally {
    database.close();
  }
}

/** Restores a backup under a new epoch, which it returns, since subscribers may have seen events that it lacks. */
export async function restore(file: string, folder: string): Promise<string> {
  const backup = openChecked(file, { readonly: true, fileMustExist: true });
  const health = backup.pragma('user_version', { simple: true }) && backup.pragma('quick_check', { simple: true });
  backup.close();
  if (health !== 'ok') throw new InputError(`${file} is damaged, or is not a backup.`);

  const unlock = lockFolder(folder);
  try {
    const path = join(folder, DATABASE_FILE);
    if (existsSync(path) || existsSync(`${path}-wal`)) {
      throw new InputError(`${folder} holds a state already. Restore into a new folder.`);
    }
    const epoch = randomUUID();
    await buildInPlace(path, async (draft) => {
      await copyFile(file, draft);
      // A backup is often kept read-only, and its copy has the same mode.
      await chmod(draft, (await stat(draft)).mode | 0o200);
      const database = openChecked(draft);
      database.prepare('UPDATE log SET epoch = ?').run(epoch);
      database.close();
    });
    return epoch;
  } finally {
    unlock();
  }
}
