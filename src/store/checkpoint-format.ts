import { deserialize, serialize } from 'node:v8';
import { InputError } from '../core/errors.js';
import { settingsSchema } from '../core/settings.js';
import type { Checkpoint } from '../monitor/monitor.js';

/** Covers the checkpoint and the journal entries after it. Raising it takes a migration in `decodeCheckpoint`. */
export const STATE_VERSION = 1;

/** V8's format keeps NaN, maps and typed arrays as they are, and every later Node reads it. */
export function encodeCheckpoint(checkpoint: Checkpoint): Uint8Array {
  return serialize({ version: STATE_VERSION, checkpoint });
}

export function decodeCheckpoint(bytes: Uint8Array): Checkpoint {
  const { version, checkpoint } = deserialize(bytes) as { version: number; checkpoint: Checkpoint };
  if (version > STATE_VERSION) throw newerFormatError('The stored state', version, STATE_VERSION);
  // Settings that are newer than the checkpoint take their defaults.
  return { ...checkpoint, settings: settingsSchema.parse(checkpoint.settings) };
}

export function newerFormatError(what: string, found: number, known: number): InputError {
  return new InputError(
    `${what} has format version ${found}, and this Tailwatch knows versions up to ${known}. ` +
      'It was left untouched: open it with a newer Tailwatch.',
  );
}
