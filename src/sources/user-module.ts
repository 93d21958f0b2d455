import { realpath, stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../core/errors.js';
import type { OpenSource } from './source.js';

const WRITABLE_BY_ALL = 0o002;

/** A module runs with all the rights of the monitor, so it must lie in the data folder and not be writable by all. */
export async function loadModule(dir: string, given: string): Promise<OpenSource> {
  const refuse = (fault: string): InputError => new InputError(`The source module ${given} ${fault}.`);
  if (!/\.[cm]?js$/.test(given) || /^[a-z]{2,}:/i.test(given))
    throw refuse('must be the path of a .js or .mjs file in the data folder');
  const path = await realpath(resolve(dir, given)).catch(() => Promise.reject(refuse(`is not in ${dir}`)));
  const within = relative(await realpath(dir), path);
  if (within.split(sep)[0] === '..' || isAbsolute(within)) throw refuse(`lies outside ${dir}, and is not loaded`);
  if (process.platform !== 'win32' && (await stat(path)).mode & WRITABLE_BY_ALL)
    throw refuse('can be changed by every user of this machine, and is not loaded');
  const module = (await import(pathToFileURL(path).href).catch((error: unknown) => {
    throw refuse(`cannot be loaded: ${messageOf(error)}`);
  })) as { default?: unknown };
  if (typeof module.default !== 'function') throw refuse('must export a function as its default');
  return module.default as OpenSource;
}
