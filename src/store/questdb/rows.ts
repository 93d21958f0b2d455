// How sealed dates and events become rows.
import type { BankRow, HistoryDay } from '../../monitor/views/history-day.js';
import { describeEvent, type EventOf, type EventType, type MonitorEvent } from '../../protocol/events.js';
import { shownEvent } from '../../protocol/logged.js';
import {
  CLUSTERS,
  GRADE_COLUMNS,
  HITS,
  INDICATOR_TABLE,
  OTHER_EVENTS,
  RATINGS,
  READING_COLUMNS,
  REGIONS,
  SYSTEM,
  TRANSITIONS,
  type Row,
  type Table,
} from './tables.js';

function indicatorRow(ts: number, { id, reading }: BankRow): Row {
  const row: Row = { ts, bank: id };
  READING_COLUMNS.forEach((column, slot) => (row[column] = reading[slot]));
  return row;
}

/** One date's rows for one of the daily tables. They are made as they are taken. */
export function* dailyRows(table: Table, { date, banks, areas, system }: HistoryDay): Generator<Row> {
  const ts = Date.parse(date);
  switch (table) {
    case INDICATOR_TABLE:
      for (const bank of banks) yield indicatorRow(ts, bank);
      break;
    case RATINGS:
      for (const bank of banks) yield { ...bank, ts, bank: bank.id, hits: bank.hits.join() || null };
      break;
    case REGIONS:
      for (const area of areas) yield { ...area, ts };
      break;
    case CLUSTERS:
      yield* system.clusters.map((nearest, at) => ({ ts, cluster: at + 1, nearest, rated: system.ratings[at] }));
      break;
    case SYSTEM:
      yield {
        ...system,
        ts,
        ...Object.fromEntries(GRADE_COLUMNS.map((column, at) => [column, system.grades?.[at]])),
      };
  }
}

function summaryOf(event: EventOf<Exclude<EventType, 'transition' | 'hit'>>): {
  action: string | null;
  detail: string;
} {
  switch (event.type) {
    case 'watchlist':
      return { action: event.action, detail: event.rank ? `rank ${event.rank} of ${event.peers}` : 'not ranked' };
    case 'stale':
      return { action: event.status, detail: `${event.feed} of ${event.instrument}, since ${event.since}` };
    case 'correction':
      return { action: event.late ? 'late' : 'replace', detail: `${event.kind} of ${event.instrument}` };
    case 'model':
      return { action: event.action, detail: event.message };
    case 'network':
      return { action: event.action, detail: `index ${event.index.toPrecision(4)}` };
    default:
      return { action: 'status' in event ? event.status : null, detail: describeEvent(event) };
  }
}

export function eventRow(event: MonitorEvent, epoch: string | null): [Table, Row] {
  const ts = Date.parse(event.date);
  const row = { ...event, ts, epoch, logged_at: Date.parse(event.time), json: JSON.stringify(shownEvent(event)) };
  if (event.type === 'hit') return [HITS, { ...row, hit_count: event.count, window_size: event.window }];
  if (event.type !== 'transition') return [OTHER_EVENTS, { ...row, ...summaryOf(event) }];
  const drivers = event.drivers.map(({ label }) => label).join(', ') || null;
  return [TRANSITIONS, { ...row, from_level: event.from, to_level: event.to, drivers }];
}

/** Names a row in a message. Its keys are quoted, since they may be what is wrong with it. */
export function rowLabel({ name, keys }: Table, row: Row): string {
  return [name, new Date(row.ts).toJSON()?.slice(0, 10), ...keys.map((key) => JSON.stringify(row[key]))].join(' ');
}
