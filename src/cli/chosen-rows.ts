// The flags that choose dates and banks, for the commands that print a row for each.
import type { Command } from 'commander';
import type { Dataset } from '../core/data.js';
import { formatDay, type Day } from '../core/dates.js';
import type { Progress } from '../core/errors.js';
import { describeSpan } from '../core/trading-days.js';
import { date, repeated } from './options.js';
import { progressByDate } from './selection.js';
import { note } from './terminal.js';

/** Each `--date` is printed, and so is the range; with neither, everything. */
export interface RowFlags {
  date?: Day[];
  from?: Day;
  to?: Day;
  bank?: string[];
}

export function withRowOptions(command: Command): Command {
  return command
    .option('--date <date>', 'print this date; may be repeated', repeated(date))
    .option('--from <date>', 'print from this date; earlier history still warms the estimators', date)
    .option('--to <date>', 'print up to this date', date)
    .option('--bank <id>', 'print this bank alone; may be repeated', repeated(String));
}

const hasRange = (flags: RowFlags): boolean => flags.from !== undefined || flags.to !== undefined || !flags.date;

export function lastChosenDay(flags: RowFlags): Day {
  return Math.max(hasRange(flags) ? (flags.to ?? Infinity) : -Infinity, ...(flags.date ?? []));
}

/** Yields the chosen dates among `days`, and at the end notes any that were asked for but had no close. */
export function* chosenDays<Closes extends { day: Day }>(
  data: Dataset,
  days: Iterable<Closes>,
  flags: RowFlags,
  progress: Progress,
): Generator<Closes> {
  const { date: dates = [], from = -Infinity, to = Infinity } = flags;
  const reached = progressByDate(data, lastChosenDay(flags), progress);
  const printed = new Set<Day>();
  for (const closes of days) {
    const { day } = closes;
    reached(day);
    if (!dates.includes(day) && !(hasRange(flags) && day >= from && day <= to)) continue;
    printed.add(day);
    yield closes;
  }
  const empty = dates.filter((day) => !printed.has(day)).map(formatDay);
  if (empty.length > 0) note(`note: no bank closed on ${empty.join(', ')}; ${describeSpan(data)}`);
  else if (printed.size === 0) note(`note: no bank closed in that range; ${describeSpan(data)}`);
}
