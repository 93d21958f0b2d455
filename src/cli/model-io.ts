import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../core/errors.js';
import { parseModel, serializeModel, type Model } from '../model/model-file.js';

export async function readModelFile(path: string): Promise<Model> {
  let value: unknown;
  try {
    value = JSON.parse(await readFile(path, 'utf8'));
  } catch (error) {
    const isAbsent = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isAbsent ? 'there is no such file' : messageOf(error);
    throw new InputError(`Cannot read the model ${path}: ${cause}. Make one with "tailwatch fit DIR --out FILE".`);
  }
  return parseModel(value, path);
}

/** A reader, or a crash, finds the old model or the new one and never a part. */
export async function writeModelFile(path: string, model: Model): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, serializeModel(model), { flush: true });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw new InputError(`Cannot write the model to ${path}: ${messageOf(error)}`);
  }
}
