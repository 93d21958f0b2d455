// What a backtest is judged against: failures.csv and cds.csv.
import type { CdsSpreads } from '../studies/backtest/cds-agreement.js';
import type { Failure } from '../studies/grade/failure-dates.js';
import type { Bank } from '../core/data.js';
import { formatDay, type Day } from '../core/dates.js';
import { distinct } from './records.js';
import { readTable, withTable, type ReadOptions } from './table.js';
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
export function readCds(path: string, banks: readonly Bank[], options: ReadOptions = {}): Promise<CdsSpreads> {
  const ids = new Set(banks.map(({ id }) => id));
  return withTable(path, CDS, options, async (table) => {
    const rows = await table.rows<typeof CDS>();
    const unknown = new LineTally();
    for (const row of rows) if (!ids.has(row.id)) unknown.add(row.line);
    unknown.tell(table.grid, 'row', (some) => `skipped ${some} whose id is not in banks.csv.`);
    const known = rows.filter((row) => ids.has(row.id) && row.spread_bp > 0);
    const spreads = new Map<Day, Map<string, number>>();
    for (const { date, id, spread_bp } of distinct(table, known, (row) => `${row.id} on ${formatDay(row.date)}`))
      spreads.set(date, (spreads.get(date) ?? new Map<string, number>()).set(id, spread_bp));
    return spreads;
  });
}
