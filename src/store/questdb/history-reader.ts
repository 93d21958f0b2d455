import { toDay } from '../../core/dates.js';
import { messageOf } from '../../core/errors.js';
import { groupBy } from '../../core/groups.js';
import { compareText } from '../../core/text.js';
import type { Indicator } from '../../methods/indicators/catalogue.js';
import type { BankDay } from '../../protocol/banks.js';
import type { Area, SystemDay } from '../../protocol/system.js';
import type { DateRange, HistoryReader, StoredReading } from '../contracts.js';
import { catchUp, hasDate, readNotes, storedColumns, suspension, tableStates } from './catalogue.js';
import { Connection, quoted } from './connection.js';
import {
  CLUSTERS,
  FIRST_DATE,
  GRADE_COLUMNS,
  HISTORY_TABLES,
  INDICATOR_TABLE,
  NOTES,
  RATINGS,
  READING_COLUMNS,
  REGIONS,
  SYSTEM,
  type Table,
} from './tables.js';

export const READ_WAIT_MS = 10_000;
const PROBE_LIMIT_MS = 2000;
const READINGS_PER_QUERY = 1000;
/** More transactions than this, acknowledged and not yet applied, are a problem. */
const LAG_LIMIT = 100;

const RATING_COLUMNS = [
  ...['close', 'return', 'rank', 'peers', 'score', 'cluster', 'rating', 'art_class', 'watchlist', 'hits'],
  ...['transmission', 'reception', 'net', 'gsib_bucket', 'gsib_to_next_bucket', 'grade', 'probability', 'shock'],
];

const SYSTEM_COLUMNS = [
  ...['peers', 'mean_score', 'watchlist', 'srisk', 'srisk_banks', ...GRADE_COLUMNS],
  ...['network_index', 'network_equal_index', 'network_density'],
];

type Dated<Fields> = Fields & { date: string };

/** Folds the column of each grade into `grades`, which is null for a row written before there were grades. */
function gatherGrades(row: SystemDay): SystemDay {
  const fields = Object.entries(row);
  const counts = fields.filter(([name]) => GRADE_COLUMNS.includes(name)).map(([, count]) => count);
  const others = Object.fromEntries(fields.filter(([name]) => !GRADE_COLUMNS.includes(name)));
  return { ...others, grades: counts.includes(null) ? null : counts } as SystemDay;
}

/** History as QuestDB has it. It writes nothing. */
export class QuestDbHistoryReader implements HistoryReader {
  readonly connection: Connection;
  private probe: Promise<string[]> | undefined;

  constructor(url: string) {
    this.connection = new Connection(url);
  }

  async bankHistory(id: string, range: DateRange, indicators: readonly Indicator[]): Promise<BankDay[]> {
    const dates = await this.readable(range, RATINGS, INDICATOR_TABLE);
    if (!dates) return [];
    const condition = `${dates} AND bank = ${quoted(id)}`;
    const names = [...new Set(indicators.map(({ name }) => name))];
    const [ratings, readings] = await Promise.all([
      this.select<Omit<BankDay, 'hits'> & { hits: string | null }>(RATINGS, RATING_COLUMNS, condition),
      this.select<object>(INDICATOR_TABLE, names, condition),
    ]);
    const valuesOn = new Map(readings.map(({ date, ...values }) => [date, values]));
    return ratings.flatMap((row) => {
      // A date that is arriving just now may be in one table alone.
      const values = valuesOn.get(row.date);
      return values ? [{ ...row, hits: row.hits?.split(',') ?? [], indicators: values }] : [];
    });
  }

  async systemHistory(range: DateRange): Promise<SystemDay[]> {
    const dates = await this.readable(range, SYSTEM, CLUSTERS);
    if (!dates) return [];
    const [days, sizes] = await Promise.all([
      this.select<SystemDay>(SYSTEM, SYSTEM_COLUMNS, dates),
      this.select<Record<'cluster' | 'nearest' | 'rated', number>>(CLUSTERS, ['cluster', 'nearest', 'rated'], dates),
    ]);
    sizes.sort((left, right) => left.cluster - right.cluster);
    const sizesOn = groupBy(sizes, ({ date }) => date);
    return days.map(gatherGrades).flatMap((day) => {
      const rows = sizesOn.get(day.date);
      return rows ? [{ ...day, clusters: rows.map((row) => row.nearest), ratings: rows.map((row) => row.rated) }] : [];
    });
  }

  async areaHistory(kind: Area['kind'], name: string, range: DateRange): Promise<Area[]> {
    const dates = await this.readable(range, REGIONS);
    if (!dates) return [];
    const columns = ['kind', 'name', 'banks', 'mean_cluster', 'mean_rating', 'weighting', 'soundness'];
    return this.select<Area>(REGIONS, columns, `${dates} AND kind = ${quoted(kind)} AND name = ${quoted(name)}`);
  }

  async *readings(range: DateRange): AsyncIterable<StoredReading[]> {
    const dates = await this.readable(range, INDICATOR_TABLE);
    if (!dates) return;
    const from = `FROM ${INDICATOR_TABLE.name} WHERE`;
    const values = await this.selectList(INDICATOR_TABLE, READING_COLUMNS);
    const counts = await this.connection.query<[string, number]>(`SELECT ts, count() ${from} ${dates} ORDER BY ts`);
    for (let first = 0, next = 0; first < counts.length; first = next) {
      for (let rows = 0; next < counts.length && rows < READINGS_PER_QUERY; next++) rows += counts[next][1];
      const rows = await this.connection.query<[string, string, ...(number | null)[]]>(
        `SELECT ts, bank, ${values} ${from}
         NOT superseded AND ts BETWEEN '${counts[first][0]}' AND '${counts[next - 1][0]}'`,
      );
      yield rows
        .map(([ts, id, ...row]) => {
          return { id, day: toDay(ts.slice(0, 10)), reading: Float64Array.from(row, (value) => value ?? NaN) };
        })
        .sort((left, right) => left.day - right.day || compareText(left.id, right.id));
    }
  }

  /** Callers at the same time share one probe, since the health route is open to all. */
  problems(): Promise<string[]> {
    return (this.probe ??= this.findProblems()
      .catch((error: unknown) => [messageOf(error)])
      .finally(() => (this.probe = undefined)));
  }

  close(): Promise<void> {
    this.connection.close();
    return Promise.resolve();
  }

  /** Waits until the tables show all writes, then gives the range's SQL condition. Undefined if no row can match. */
  protected async readable({ from, to }: DateRange, ...tables: Table[]): Promise<string | undefined> {
    if (!(await catchUp(this.connection, [...tables, NOTES], READ_WAIT_MS))) return undefined;
    const { kept_from: keptFrom = FIRST_DATE } = await readNotes(this.connection);
    const first = from !== undefined && from > keptFrom ? from : keptFrom;
    if (to !== undefined && to < first) return undefined;
    return `NOT superseded AND ts >= ${quoted(first)}${to === undefined ? '' : ` AND ts <= ${quoted(to)}`}`;
  }

  /** A column that no engine has added yet reads as NULL. */
  private async selectList(table: Table, columns: readonly string[]): Promise<string> {
    const stored = await storedColumns(this.connection, table);
    return columns.map((name) => (stored.has(name) ? `"${name}"` : `NULL "${name}"`)).join(', ');
  }

  private async select<Fields>(table: Table, columns: readonly string[], condition: string): Promise<Dated<Fields>[]> {
    const sql = `SELECT ${await this.selectList(table, ['ts', ...columns])} FROM ${table.name} WHERE ${condition} ORDER BY ts`;
    return (await this.connection.query<[string, ...unknown[]]>(sql)).map(([ts, ...values]) => {
      const row: Record<string, unknown> = { date: ts.slice(0, 10) };
      columns.forEach((column, at) => (row[column] = values[at]));
      return row as Dated<Fields>;
    });
  }

  private async findProblems(): Promise<string[]> {
    const states = await tableStates(this.connection, HISTORY_TABLES, PROBE_LIMIT_MS);
    const reasons = states.flatMap((state) => {
      const lag = state.written - state.applied;
      if (state.isSuspended) return [suspension(state)];
      return lag > LAG_LIMIT ? [`table ${state.name} is ${lag} transactions behind`] : [];
    });
    if (reasons.length === 0 && states.length === HISTORY_TABLES.length)
      reasons.push(...(await this.findMissingHistory()));
    return reasons.map((reason) => this.connection.failure(reason).message);
  }

  /** Reports history that is missing from before the log's first checkpoint, which only a backfill can write. */
  private async findMissingHistory(): Promise<string[]> {
    const { warmed_through: date, kept_from: keptFrom = FIRST_DATE } = await readNotes(this.connection, PROBE_LIMIT_MS);
    if (date === undefined || date < keptFrom) return [];
    if (await hasDate(this.connection, date, PROBE_LIMIT_MS)) return [];
    return [`it lacks the history up to ${date}; bring it in with tailwatch backfill`];
  }
}
