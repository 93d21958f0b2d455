// What `backtest` and `report` both take, and the failures that `calibrate` takes too.
import type { Command } from 'commander';
import { DEFAULT_HORIZONS } from '../studies/backtest/alert-load.js';
import type { BacktestOptions } from '../studies/backtest/result.js';
import type { Dataset } from '../core/data.js';
import type { Day } from '../core/dates.js';
import { readCds, readFailures } from '../files/backtest-tables.js';
import { findTable } from '../files/table.js';
import type { Failure } from '../studies/grade/failure-dates.js';
import { date, wholeNumber } from './options.js';
import { loadDataset, readOptions, type ReadFlags } from './read-options.js';
import { checkRange } from './selection.js';

export interface BacktestFlags extends ReadFlags {
  failures?: string;
  from?: Day;
  to?: Day;
  reversalDays: number;
  failureDays: number;
}

export interface BacktestInputs {
  data: Dataset;
  options: BacktestOptions;
}

export const FAILURES_FLAG = [
  '--failures <file>',
  "the id and date of each collapse or rescue (default: the folder's failures.csv)",
] as const;

/** Undefined where there is no list. */
export async function loadFailures(
  dir: string,
  flags: ReadFlags & { failures?: string },
): Promise<Failure[] | undefined> {
  const path = flags.failures ?? findTable(dir, 'failures');
  return path === undefined ? undefined : readFailures(path, readOptions(flags));
}

export function withBacktestOptions(command: Command): Command {
  const { reversal_days: reversal, failure_days: failure } = DEFAULT_HORIZONS;
  return command
    .argument('<dir>', 'a data folder; its cds.csv (date, id, spread_bp) is used if it has one')
    .option(...FAILURES_FLAG)
    .option('--from <date>', "start the test on this date, or after the model's last if that is later", date)
    .option('--to <date>', 'read no close after this date', date)
    .option('--reversal-days <n>', 'an alert taken back within n days is reversed', wholeNumber(1), reversal)
    .option('--failure-days <n>', 'an alert with no failure within n days is a false alarm', wholeNumber(1), failure);
}

export async function loadBacktestInputs(dir: string, flags: BacktestFlags): Promise<BacktestInputs> {
  const { from, to } = flags;
  checkRange(from, to);
  const failures = await loadFailures(dir, flags);
  const data = await loadDataset(dir, flags);
  const cdsPath = findTable(dir, 'cds');
  const cds = cdsPath === undefined ? undefined : await readCds(cdsPath, data.banks, readOptions(flags));
  const horizons = { reversal_days: flags.reversalDays, failure_days: flags.failureDays };
  return { data, options: { failures, cds, from, to, horizons } };
}
