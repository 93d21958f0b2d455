// The tables in QuestDB. Each has the timestamp `ts`, which is the trading date in all but `NOTES` and `METRICS`.
import { INDICATORS, SMOOTHED } from '../../methods/indicators/catalogue.js';
import { GRADES } from '../../protocol/grades.js';

/** QuestDB's designated timestamps start here. */
export const FIRST_DATE = '1970-01-01';

export type ColumnType = 'SYMBOL' | 'VARCHAR' | 'DOUBLE' | 'INT' | 'LONG' | 'BOOLEAN' | 'TIMESTAMP';

export interface Table {
  name: string;
  /** With `ts` they identify a row: one that is written again replaces the earlier one. */
  keys: readonly string[];
  columns: readonly (readonly [name: string, type: ColumnType])[];
  partitioning: string;
}

/** `ts` and other timestamps are in milliseconds. Null, undefined and NaN all become NULL. */
export type Row = { ts: number } & Record<string, unknown>;

function table(name: string, keys: string[], columns: Record<string, ColumnType>, partitioning = 'YEAR'): Table {
  // The line protocol wants symbols first.
  const symbolsFirst = Object.entries(columns).sort(
    ([, left], [, right]) => Number(right === 'SYMBOL') - Number(left === 'SYMBOL'),
  );
  return { name: `tailwatch_${name}`, keys, columns: symbolsFirst, partitioning };
}

const all = (type: ColumnType, ...names: string[]): Record<string, ColumnType> =>
  Object.fromEntries(names.map((name) => [name, type]));

/** In the order of a reading's slots. */
export const READING_COLUMNS = [...INDICATORS.map(({ name }) => name), ...SMOOTHED.map((name) => `${name}_median`)];

/** How many banks have each grade, from A to E. */
export const GRADE_COLUMNS = GRADES.map((grade) => `grade_${grade.toLowerCase()}`);

/** QuestDB cannot delete a row, so one that no longer holds is marked. */
const SUPERSEDED = all('BOOLEAN', 'superseded');
const ABOUT_BANK = { ...all('SYMBOL', 'bank', 'country', 'region'), ...all('VARCHAR', 'name') };

export const INDICATOR_TABLE = table('indicators', ['bank'], {
  bank: 'SYMBOL',
  ...all('DOUBLE', ...READING_COLUMNS),
  ...SUPERSEDED,
});

export const RATINGS = table('ratings', ['bank'], {
  ...ABOUT_BANK,
  ...all('DOUBLE', 'close', 'return', 'score'),
  ...all('INT', 'rank', 'peers', 'cluster', 'rating', 'art_class'),
  watchlist: 'BOOLEAN',
  hits: 'VARCHAR',
  ...all('DOUBLE', 'transmission', 'reception', 'net'),
  gsib_bucket: 'INT',
  gsib_to_next_bucket: 'DOUBLE',
  ...all('SYMBOL', 'grade', 'shock'),
  probability: 'DOUBLE',
  ...SUPERSEDED,
});

export const REGIONS = table('regions', ['kind', 'name'], {
  ...all('SYMBOL', 'kind', 'name', 'weighting'),
  banks: 'INT',
  ...all('DOUBLE', 'mean_cluster', 'mean_rating', 'soundness'),
  ...SUPERSEDED,
});

export const CLUSTERS = table('clusters', ['cluster'], {
  ...all('INT', 'cluster', 'nearest', 'rated'),
  ...SUPERSEDED,
});

export const SYSTEM = table('system', [], {
  ...all('INT', 'peers', 'watchlist', ...GRADE_COLUMNS, 'srisk_banks'),
  ...all('DOUBLE', 'mean_score', 'network_index', 'network_density', 'network_equal_index', 'srisk'),
  ...SUPERSEDED,
});

function eventTable(name: string, columns: Record<string, ColumnType>): Table {
  return table(name, ['id'], {
    ...all('SYMBOL', 'epoch', 'severity'),
    id: 'VARCHAR',
    seq: 'LONG',
    logged_at: 'TIMESTAMP',
    ...ABOUT_BANK,
    ...columns,
    json: 'VARCHAR',
    ...SUPERSEDED,
  });
}

export const TRANSITIONS = eventTable('transitions', {
  ...all('SYMBOL', 'scheme', 'direction', 'status', 'cause'),
  ...all('INT', 'from_level', 'to_level'),
  ...all('DOUBLE', 'score', 'price'),
  drivers: 'VARCHAR',
});

export const HITS = eventTable('hits', {
  measure: 'SYMBOL',
  ...all('DOUBLE', 'return', 'var'),
  ...all('INT', 'hit_count', 'window_size'),
});

export const OTHER_EVENTS = eventTable('events', { ...all('SYMBOL', 'type', 'action'), detail: 'VARCHAR' });

/** A few facts about the history as a whole. `ts` is always 0. */
export const NOTES = table('notes', ['name'], { name: 'SYMBOL', value: 'VARCHAR' });

export const METRICS = table(
  'metrics',
  ['process', 'name', 'labels'],
  { ...all('SYMBOL', 'process', 'name', 'labels'), ...all('DOUBLE', 'value', 'increase', 'per_second') },
  'DAY TTL 14 DAYS',
);

export const DAILY_TABLES = [INDICATOR_TABLE, RATINGS, REGIONS, CLUSTERS, SYSTEM];
export const EVENT_TABLES = [TRANSITIONS, HITS, OTHER_EVENTS];
export const HISTORY_TABLES = [...DAILY_TABLES, ...EVENT_TABLES, NOTES];

export const columnList = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');

export function createStatement({ name, keys, columns, partitioning }: Table): string {
  const declared = columns.map(([column, type]) => `"${column}" ${type}`).join(', ');
  return `CREATE TABLE IF NOT EXISTS ${name} (ts TIMESTAMP, ${declared}) TIMESTAMP(ts)
    PARTITION BY ${partitioning} WAL DEDUP UPSERT KEYS(${columnList(['ts', ...keys])})`;
}
