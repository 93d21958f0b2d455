// What a backtest is judged against: failures.csv and cds.csv.
import type { CdsSpreads } from '../studies/backtest/cds-agreement.js';
import type { Failure } from '../studies/grade/failure-dates.js';
import type { Bank } from '../core/data.js';
import type { Day } from '../core/dates.js';
import { counted } from '../core/text.js';
import { readTable, type ReadOptions } from './table.js';
import { LineTally } from './line-tally.js';

const ID = { type: 'text', required: true, aliases: ['bank', 'ticker', 'symbol'] } as const;

const FAILURES = {
  columns: { id: ID, date: { type: 'date', required: true, aliases: ['failure_date', 'failed_on', 'failed'] } },
} as const;

const CDS = {
  columns: {
    date: { type: 'date', required: true },
    id: ID,
    spread_bp: { type: 'number', required: true, aliases: ['spread', 'cds', 'cds_spread', 'spread_bps'] },
  },
} as const;

export async function readFailures(path: string, options: ReadOptions = {}): Promise<Failure[]> {
  return (await readTable(path, FAILURES, options)).map(({ id, date }) => ({ id, day: date }));
}

/** An empty, zero or negative spread is missing. Of two for one bank and date, the last wins. */
export async function readCds(path: string, banks: readonly Bank[], options: ReadOptions = {}): Promise<CdsSpreads> {
  const ids = new Set(banks.map(({ id }) => id));
  const spreads = new Map<Day, Map<string, number>>();
  const [unknown, conflicts] = [new LineTally(), new LineTally()];
  for (const { date, id, spread_bp: spread, line } of await readTable(path, CDS, options)) {
    if (!ids.has(id)) unknown.add(line);
    if (!ids.has(id) || !(spread > 0)) continue;
    const ofDate = spreads.get(date) ?? new Map<string, number>();
    if ((ofDate.get(id) ?? spread) !== spread) conflicts.add(line);
    spreads.set(date, ofDate.set(id, spread));
  }
  unknown.tell({ path, options }, (count) => `skipped ${counted(count, 'row')} whose id is not in banks.csv.`);
  conflicts.tell({ path, options }, (count) => `${counted(count, 'conflicting duplicate')}. The last row wins.`);
  return spreads;
}
