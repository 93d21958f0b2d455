import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { copyFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { DATABASE_FILE, lockFolder, openChecked } from './database.js';

/** Builds a file beside its place, so that a crash never leaves half of one there. */
async function buildInPlace(path: string, build: (draft: string) => Promise<void> | void): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await build(draft);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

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
    await buildInPlace(file, (draft) => void database.prepare('VACUUM INTO ?').run(draft));
  } finally {
    database.close();
  }
}

/** The log gets a new epoch, since subscribers may have seen events that the backup lacks. Returns that epoch. */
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
      const database = openChecked(draft);
      database.prepare('UPDATE log SET epoch = ?').run(epoch);
      database.close();
    });
    return epoch;
  } finally {
    unlock();
  }
}
