import { InputError } from '../core/errors.js';

const MIB = 2 ** 20;

export const MAX_ROW_CHARACTERS = MIB;
export const MAX_COLUMNS = 16_384;
export const MAX_LINES_IN_A_CELL = 100;

const SIZE_LIMITS = {
  file: { bytes: 2048 * MIB, fault: 'is over the limit of 2 GiB. Keep fewer banks or years.' },
  unpacked: { bytes: 2048 * MIB, fault: 'unpacks to more than the limit of 2 GiB.' },
  /** An .xls workbook, or any workbook inside an archive, cannot be streamed. */
  held: { bytes: 64 * MIB, fault: 'is over the limit of 64 MiB. Save it as CSV, or as an xlsx file of its own.' },
  /** The one part of an .xlsx workbook that must be held in memory whole. */
  sharedText: { bytes: 256 * MIB, fault: 'holds more text than the limit of 256 MiB for a workbook. Save it as CSV.' },
  settings: { bytes: MIB, fault: 'is over the limit of 1 MiB for settings' },
};

export function checkSize(path: string, bytes: number, limit: keyof typeof SIZE_LIMITS): void {
  if (bytes > SIZE_LIMITS[limit].bytes) throw new InputError(`${path} ${SIZE_LIMITS[limit].fault}`);
}

/** Tables pack about tenfold. Far beyond that, the file is something else. */
export function checkUnpackedSize(path: string, packedBytes: number, bytes: number): void {
  checkSize(path, bytes, 'unpacked');
  if (bytes <= Math.max(16 * MIB, 200 * packedBytes)) return;
  throw new InputError(
    `${path} unpacks to more than the limit of 200 times its size. If it is a table, unpack it first.`,
  );
}

export function rowTooLong(path: string, line: number): InputError {
  return new InputError(
    `${path} line ${line} is longer than the limit for a row, of 1 MiB and 16,384 cells. Is the file a table?`,
  );
}
