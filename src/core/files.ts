import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';

async function sync(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** Renames a file that has been synced, and syncs its folder so that the new name survives a power cut. */
export async function putInPlace(draft: string, path: string): Promise<void> {
  await rename(draft, path);
  // Windows and some network drives cannot sync a folder.
  await sync(dirname(path), 'r').catch(() => undefined);
}

/** Builds a draft and renames it, so that a reader or a crash finds the old file or the new one, never a part. */
export async function buildInPlace(path: string, build: (draft: string) => Promise<void> | void): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await build(draft);
    await sync(draft, 'r+');
    await putInPlace(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
