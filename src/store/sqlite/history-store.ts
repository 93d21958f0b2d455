import { setImmediate } from 'node:timers/promises';
import type Database from 'better-sqlite3';
import type { Bank } from '../../core/data.js';
import { toDay } from '../../core/dates.js';
import { READING_NAMES, type Indicator, type Reading } from '../../methods/indicators/catalogue.js';
import { indicatorValues } from '../../monitor/views/banks.js';
import type { BankRow, HistoryDay } from '../../monitor/views/history-day.js';
import type { BankDay } from '../../protocol/banks.js';
import type { Area, SystemDay } from '../../protocol/system.js';
import type { DateRange, HistoryStore, StoredReading } from '../contracts.js';
import { readerOf } from '../stored-readings.js';
import { promised, statementCache, withoutSync } from './database.js';

type Facts = Omit<BankDay, 'indicators'>;
type Graded = 'grade' | 'probability' | 'shock';

/** `backfill` reads a database without migrating it, so the later columns may be absent. */
type StoredBankDay = Omit<Facts, 'watchlist' | 'hits' | Graded> &
  Partial<Pick<Facts, Graded>> & { bank: string; watchlist: number; hits: string } & StoredValues;

interface StoredValues {
  reading: Buffer;
  layout?: number | null;
}

const NAMES = JSON.stringify(READING_NAMES);

const bounds = ({ from = '0000', to = '9999-12-31' }: DateRange): [string, string] => [from, to];

/** Reads each row's values under the names that they were stored with. */
function readingDecoder(database: Database.Database): (row: StoredValues) => Reading {
  const readers = new Map<number | null, ReturnType<typeof readerOf>>([[null, readerOf()]]);
  return ({ reading, layout = null }) => {
    let read = readers.get(layout);
    if (!read) {
      const names = database
        .prepare('SELECT names FROM reading_layouts WHERE layout = ?')
        .pluck()
        .get(layout) as string;
      readers.set(layout, (read = readerOf(JSON.parse(names) as string[])));
    }
    // Copied, since a buffer from SQLite need not be aligned for doubles.
    return read(new Float64Array(new Uint8Array(reading).buffer));
  };
}

function factsOf(stored: StoredBankDay): Facts {
  const { watchlist, hits, grade = null, probability = null, shock = null } = stored;
  const facts: Facts & Partial<StoredValues & { bank: string }> = {
    ...stored,
    ...{ watchlist: watchlist === 1, hits: hits === '' ? [] : hits.split(','), grade, probability, shock },
  };
  delete facts.bank;
  delete facts.reading;
  delete facts.layout;
  return facts;
}

const LACKING_IN_OLDER_DAYS = { grades: null, network_equal_index: null, srisk: null, srisk_banks: null };

function systemDayOf(json: string): SystemDay {
  return { ...LACKING_IN_OLDER_DAYS, ...(JSON.parse(json) as Omit<SystemDay, 'grades'>) };
}

/** In the order of the table's columns. */
function columnsOf(row: BankRow, layout: unknown): unknown[] {
  const { reading } = row;
  // prettier-ignore
  return [
    row.date, row.id, row.close, row.return, row.rank, row.peers, row.score, row.cluster, row.rating, row.art_class,
    Number(row.watchlist), row.hits.join(), row.transmission, row.reception, row.net, row.gsib_bucket,
    row.gsib_to_next_bucket, Buffer.from(reading.buffer, reading.byteOffset, reading.byteLength), layout,
    row.grade, row.probability, row.shock,
  ];
}

/** Every stored date, oldest first. Rows do not store banks' names or places, so those are taken from `banks`. */
export function* sqliteDays(database: Database.Database, banks: readonly Bank[]): Generator<HistoryDay> {
  const byId = new Map(banks.map((bank) => [bank.id, bank]));
  const readingOf = readingDecoder(database);
  const rowsOn = database.prepare<[string], StoredBankDay>('SELECT * FROM bank_days WHERE date = ?');
  const days = database.prepare<[], Record<'date' | 'system' | 'areas', string>>('SELECT * FROM days ORDER BY date');
  for (const { date, system, areas } of days.all()) {
    const rows = rowsOn.all(date).map((row): BankRow => {
      const id = row.bank;
      const { name = id, country = null, region = null } = byId.get(id) ?? {};
      return { ...factsOf(row), id, name, country, region, reading: readingOf(row) };
    });
    yield { date, banks: rows, system: systemDayOf(system), areas: JSON.parse(areas) as Area[] };
  }
}

/** Rows are kept by date, so that a seal only appends. One bank's history is a look-up for each date. */
export class SqliteHistoryStore implements HistoryStore {
  private readonly sql: (text: string) => Database.Statement;
  private readonly readingOf: (row: StoredValues) => Reading;

  /** The database belongs to the caller, who closes it. */
  constructor(private readonly database: Database.Database) {
    this.sql = statementCache(database);
    this.readingOf = readingDecoder(database);
  }

  /** Ignores the events, since the log is already a table of this database. */
  write(days: readonly HistoryDay[]): Promise<void> {
    if (days.length === 0) return Promise.resolve();
    // The journal can give these rows again, and its next write syncs them.
    return promised(() => withoutSync(this.database, () => days.forEach((day) => this.writeDay(day))));
  }

  private writeDay({ date, banks, areas, system, isAddition }: HistoryDay): void {
    if (!isAddition) {
      this.sql('REPLACE INTO days VALUES (?, ?, ?)').run(date, JSON.stringify(system), JSON.stringify(areas));
      this.sql('DELETE FROM bank_days WHERE date = ?').run(date);
    }
    this.sql('INSERT OR IGNORE INTO reading_layouts (names) VALUES (?)').run(NAMES);
    const layout = this.sql('SELECT layout FROM reading_layouts WHERE names = ?').pluck().get(NAMES);
    const insert = this.sql(`REPLACE INTO bank_days VALUES (?${', ?'.repeat(21)})`);
    for (const row of banks) insert.run(columnsOf(row, layout));
  }

  bankHistory(id: string, range: DateRange, indicators: readonly Indicator[]): Promise<BankDay[]> {
    const query = `SELECT bank_days.* FROM days CROSS JOIN bank_days USING (date)
      WHERE bank = ? AND days.date BETWEEN ? AND ? ORDER BY days.date`;
    return promised(() =>
      (this.sql(query).all(id, ...bounds(range)) as StoredBankDay[]).map((row) => ({
        ...factsOf(row),
        indicators: indicatorValues(this.readingOf(row), indicators),
      })),
    );
  }

  systemHistory(range: DateRange): Promise<SystemDay[]> {
    return promised(() => this.column('system', range).map(systemDayOf));
  }

  areaHistory(kind: Area['kind'], name: string, range: DateRange): Promise<Area[]> {
    const isWanted = (area: Area): boolean => area.kind === kind && area.name === name;
    return promised(() => this.column('areas', range).flatMap((json) => (JSON.parse(json) as Area[]).filter(isWanted)));
  }

  async *readings(range: DateRange): AsyncIterable<StoredReading[]> {
    for (const date of this.column('date', range)) {
      const rows = this.sql('SELECT bank, reading, layout FROM bank_days WHERE date = ?').all(date) as StoredBankDay[];
      const day = toDay(date);
      yield rows.map((row) => ({ id: row.bank, day, reading: this.readingOf(row) }));
      // Let ticks in between two dates.
      await setImmediate();
    }
  }

  private column(name: 'date' | 'system' | 'areas', range: DateRange): string[] {
    const query = `SELECT ${name} FROM days WHERE date BETWEEN ? AND ? ORDER BY date`;
    return this.sql(query)
      .pluck()
      .all(...bounds(range)) as string[];
  }

  dropBefore(date: string): Promise<void> {
    return promised(() => {
      this.sql('DELETE FROM days WHERE date < ?').run(date);
      this.sql('DELETE FROM bank_days WHERE date < ?').run(date);
    });
  }

  isSafe(): Promise<boolean> {
    return Promise.resolve(true);
  }

  problems(): Promise<string[]> {
    return Promise.resolve([]);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
