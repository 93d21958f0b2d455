import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Dataset } from '../core/data.js';
import { describeSuspectMoves } from '../files/audit.js';

import { readDataFolder } from '../files/data-folder.js';
import { DATE_ORDERS, DECIMAL_MARKS, MONEY_UNITS, RATIO_UNITS, type ReadOptions } from '../files/options.js';
import { repeated, timeZone } from './options.js';
import { note, withProgress } from './terminal.js';

export type ReadFlags = Omit<ReadOptions, 'note' | 'progress'>;

function columnPair(text: string): [string, string] {
  const parts = /^([^=]+)=(.+)$/.exec(text);
  if (!parts) throw new InvalidArgumentError('Give our name and the header in the file, as in close=PX_LAST.');
  return [parts[1].trim(), parts[2].trim()];
}

function lotSize(text: string): number {
  if (/^10{0,6}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give 1, 10, 100 or another power of ten.');
}

function addAll(command: Command, options: Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup('Where a file is ambiguous:'));
  return command;
}

/** The flags that any table may need. */
export function withTableOptions(command: Command): Command {
  return addAll(command, [
    new Option('--column <name=header>', 'which header holds a column, as in close=PX_LAST; may be repeated').argParser(
      repeated(columnPair),
    ),
    new Option('--date-order <order>', 'how to read 01/02/2020').choices(DATE_ORDERS),
    new Option('--decimal <mark>', 'how to read 1,234').choices(DECIMAL_MARKS),
    new Option('--encoding <name>', 'the code page of text that is not Unicode, such as windows-1250'),
    new Option('--sheet <name>', 'which sheet of a workbook to read'),
  ]);
}

/** The flags that a data folder may need. */
export function withReadOptions(command: Command): Command {
  return addAll(withTableOptions(command), [
    new Option('--cap-unit <unit>', 'the unit of market caps').choices(MONEY_UNITS),
    new Option('--report-unit <unit>', 'the unit of the money in reports').choices(MONEY_UNITS),
    new Option('--ratio-unit <unit>', 'the unit of the capital ratios in reports').choices(RATIO_UNITS),
    new Option('--lot-size <shares>', 'the shares in a unit of volume').argParser(lotSize),
    new Option('--date-zone <zone>', 'the time zone in which a timestamp gives the date').argParser(timeZone),
    new Option('--any-frequency', 'accept closes that are weekly or monthly'),
  ]);
}

/** What `readTable` takes, with notes going to stderr. */
export function readOptions(flags: ReadFlags): ReadOptions {
  return { ...flags, note };
}

export async function loadDataset(dir: string, flags: ReadFlags): Promise<Dataset> {
  const data = await withProgress('Reading', (progress) => readDataFolder(dir, { ...readOptions(flags), progress }));
  const suspects = describeSuspectMoves(data);
  if (suspects) note(`${suspects} See "tailwatch check ${dir}".`);
  return data;
}
