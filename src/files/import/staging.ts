// Changes the files of a data folder all together or not at all, and for one process at a time.
import { chmod, copyFile, link, mkdir, readFile, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { putInPlace } from '../../core/files.js';
import { findSettings, readSettingsJson, SETTINGS_FILE } from '../settings-file.js';

const LOCK = '.tailwatch-import.lock';

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A lock holds its owner's pid, but is empty for an instant as it is made. In a container, a restart keeps the pid. */
function isHeld(owner: string, madeAt: number): boolean {
  if (owner === '') return Date.now() - madeAt < 5000;
  return Number(owner) === process.pid ? madeAt > performance.timeOrigin : isRunning(Number(owner));
}

/** Two imports at once would each lose the other's rows. The lock of one that died is taken over. */
async function lock(path: string): Promise<void> {
  try {
    await writeFile(path, String(process.pid), { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    if (isHeld(await readFile(path, 'utf8'), (await stat(path)).mtimeMs)) {
      throw new InputError(
        `Another import is writing to ${dirname(path)}. Wait for it, or remove ${path} if there is none.`,
      );
    }
    await rm(path, { force: true });
    await lock(path);
  }
}

/** New files wait beside their targets until all are whole and on disk, and then each takes its place in one step. */
export class Staging {
  /** The temporary file of each target. */
  private readonly waiting = new Map<string, string>();
  private readonly backups = new Map<string, string>();

  constructor(readonly dir: string) {}

  async write(target: string, pieces: AsyncIterable<string> | Iterable<string>): Promise<void> {
    const temporary = join(dirname(target), `.${basename(target)}.new`);
    this.waiting.set(target, temporary);
    await writeFile(temporary, pieces, { flush: true });
    const old = await stat(target).catch(() => undefined);
    if (old) await chmod(temporary, old.mode);
  }

  /** Changes some keys of the settings, and leaves the others as they were written. */
  async changeSettings<Written extends object>(change: (old: Written) => object): Promise<void> {
    const path = join(this.dir, SETTINGS_FILE);
    const latest = this.waitingAt(path) ?? findSettings(this.dir);
    const written = (latest ? await readSettingsJson(latest) : {}) as Written;
    await this.write(path, [`${JSON.stringify({ ...written, ...change(written) }, null, 2)}\n`]);
  }

  /** Where the target's new content is, if it has any. */
  readonly waitingAt = (target: string): string | undefined => this.waiting.get(target);

  /** Keeps the target's present content under another name, which it returns. */
  keepOld(target: string): string {
    this.backups.set(target, `${target}.bak`);
    return `${target}.bak`;
  }

  /** Throws away the new content of one target, or by default of all. */
  async discard(only?: string): Promise<void> {
    for (const [target, temporary] of this.waiting) {
      if (target === (only ?? target) && this.waiting.delete(target)) await rm(temporary, { force: true });
    }
  }

  async commit(): Promise<void> {
    for (const [target, temporary] of this.waiting) {
      const backup = this.backups.get(target);
      if (backup) {
        await rm(backup, { force: true });
        await link(target, backup).catch(() => copyFile(target, backup));
      }
      await putInPlace(temporary, target);
    }
  }
}

/** Nothing in the folder changes unless `work` succeeds. */
export async function withStaging<Result>(dir: string, work: (staging: Staging) => Promise<Result>): Promise<Result> {
  if ((await stat(dir).catch(() => undefined))?.isFile())
    throw new InputError(`${dir} is a file, where a data folder is needed`);
  const created = await mkdir(dir, { recursive: true });
  await lock(join(dir, LOCK));
  const staging = new Staging(dir);
  try {
    const result = await work(staging);
    await staging.commit();
    return result;
  } finally {
    await staging.discard();
    await rm(join(dir, LOCK), { force: true });
    // This removes only a folder that is still empty.
    if (created) await rmdir(dir).catch(() => undefined);
  }
}
