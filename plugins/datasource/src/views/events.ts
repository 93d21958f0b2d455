import { FieldType, textUtil, type QueryResultMetaNotice } from '@grafana/data';
import type { EventOf, EventType, MonitorEvent } from '../../../../src/client/index.js';
import { describeDrivers } from '../../../../src/monitor/wording/drivers.js';
import { describeEvent } from '../../../../src/protocol/events.js';
import { DEFAULT_ANNOTATION_LIMIT, DEFAULT_EVENT_LIMIT, limitOf } from '../query.js';
import { EventWindow } from './event-window.js';
import { properties, table, withNotices, type Column } from './frames.js';
import type { View, ViewContext } from './view.js';

const CUT: QueryResultMetaNotice = {
  severity: 'warning',
  text: 'Only the newest events are shown. Narrow the range or the filters, or raise the limit.',
};

const MARKED_TYPES: EventType[] = ['grade', 'shock', 'halt', 'transition'];

const driversOf = (event: MonitorEvent): string[] => ('drivers' in event ? describeDrivers(event.drivers) : []);

/** Columns that only some types of event have. */
function optional(type: FieldType, ...names: (keyof EventOf<'transition'>)[]): Column<MonitorEvent>[] {
  return properties(type, ...(names as (keyof MonitorEvent)[]));
}

/** An upgrade into cluster 2 is a warning too, and so is a downgrade that is withdrawn. This tells them from bad news. */
function newsOf(event: MonitorEvent): string {
  if ('status' in event && event.status === 'withdrawn') return 'withdrawn';
  return 'direction' in event && event.direction === 'upgrade' ? 'upgrade' : event.severity;
}

/** A transition moves between numbers and a grade between letters, which no one column can hold. */
function endColumns(end: 'from' | 'to'): Column<MonitorEvent>[] {
  return [
    { name: end, value: (event) => (event.type === 'transition' ? event[end] : null) },
    { name: `${end}_grade`, type: FieldType.string, value: (event) => (event.type === 'grade' ? event[end] : null) },
  ];
}

const TABLE: Column<MonitorEvent>[] = [
  ...properties<MonitorEvent>(FieldType.string, 'date', 'severity', 'type'),
  ...optional(FieldType.string, 'bank', 'name'),
  { name: 'summary', type: FieldType.string, value: describeEvent },
  { name: 'drivers', type: FieldType.string, value: (event) => driversOf(event).join('; ') || null },
  ...optional(FieldType.string, 'scheme'),
  ...endColumns('from'),
  ...endColumns('to'),
  ...optional(FieldType.string, 'direction', 'status'),
  ...properties<MonitorEvent>(FieldType.number, 'seq'),
  { name: 'news', type: FieldType.string, value: newsOf },
  ...properties<MonitorEvent>(FieldType.boolean, 'page'),
  ...optional(FieldType.number, 'price'),
  { name: 'return', config: { unit: 'percentunit' }, value: (event) => ('return' in event ? event.return : null) },
];

function tagsOf(event: MonitorEvent): string[] {
  const status = 'status' in event ? [event.status] : [];
  const kind = [
    ...(event.type === 'transition' ? [] : [event.type]),
    ...('direction' in event ? [event.direction] : []),
    ...status,
  ];
  return [...('bank' in event && event.bank ? [event.bank] : []), ...kind, event.severity];
}

// Grafana renders an annotation's text as HTML. Its title is HTML in some versions and not in others, so there is none.
const ANNOTATION: Column<MonitorEvent>[] = [
  {
    name: 'text',
    type: FieldType.string,
    value: (event) => [describeEvent(event), ...driversOf(event)].map((line) => textUtil.escapeHtml(line)).join('<br>'),
  },
  // As a list, since Grafana would split a string at the commas of an id.
  { name: 'tags', type: FieldType.other, value: tagsOf },
];

function logView(context: ViewContext, columns: Column<MonitorEvent>[], defaultLimit: number): View {
  const window = new EventWindow(context, limitOf(context.query, defaultLimit));
  const time: Column<MonitorEvent> = { name: 'time', type: FieldType.time, value: (event) => window.timeOf(event) };
  return {
    async read(snapshot) {
      const { events, isCut } = await window.read(snapshot);
      return withNotices([table('events', events, [time, ...columns])], isCut ? [CUT] : []);
    },
  };
}

/** The event log, newest first. */
export function eventsView({ query, ...context }: ViewContext): View {
  const types = query.types?.length ? query.types : undefined;
  return logView({ ...context, query: { ...query, types } }, TABLE, DEFAULT_EVENT_LIMIT);
}

/** Events as marks on charts: the moves of single banks, unless the query names other types. */
export function annotationsView({ query, ...context }: ViewContext): View {
  const types = query.types?.length ? query.types : MARKED_TYPES;
  return logView({ ...context, query: { ...query, types } }, ANNOTATION, DEFAULT_ANNOTATION_LIMIT);
}
