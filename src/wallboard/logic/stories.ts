// What the lists of events show, and in what order.
import { describeNews } from '../../monitor/wording/news.js';
import { describeEvent, EVENT_TYPES, type EventType, type MonitorEvent } from '../../protocol/events.js';
import type { Driver, Severity } from '../../protocol/fields.js';
import { gravityOf } from '../../protocol/severity.js';

/** VaR hits and the network's figures come every day, and would bury the news. */
export const LISTED_TYPES: EventType[] = EVENT_TYPES.filter((type) => type !== 'hit' && type !== 'network');

const MOST_KEPT = 400;

/** Moves among the lower ART classes, and those of the monthly refit, ask nothing of anyone. */
function isNoteworthy(event: MonitorEvent): boolean {
  if (event.type !== 'transition') return LISTED_TYPES.includes(event.type);
  return event.cause !== 'refit' && (event.scheme === 'cluster' || event.severity !== 'info');
}

/** Newest first, each once, and no more than a screen that runs for months should hold. */
export function mergeEvents(known: readonly MonitorEvent[], more: readonly MonitorEvent[]): MonitorEvent[] {
  const bySeq = new Map([...known, ...more.filter(isNoteworthy)].map((event) => [event.seq, event]));
  return [...bySeq.values()].sort((left, right) => right.seq - left.seq).slice(0, MOST_KEPT);
}

export const statusOf = (event: MonitorEvent): string | undefined => ('status' in event ? event.status : undefined);

export const bankOf = (event: MonitorEvent): string | undefined => ('bank' in event ? event.bank : undefined);

/** Drops the provisional events of sealed dates, since each has been confirmed or withdrawn by a later event. */
export function withoutSettled(events: readonly MonitorEvent[], sealed: string | null): MonitorEvent[] {
  return events.filter((event) => statusOf(event) !== 'provisional' || event.date > (sealed ?? ''));
}

/** A change of rating, ART class or watchlist that did not page. */
export const isQuietClassNews = ({ type, page }: MonitorEvent): boolean =>
  !page && (type === 'transition' || type === 'watchlist');

/** Good news is shown as `info`, although an event has the severity of the level that it names. */
function shownSeverity(event: MonitorEvent): Severity {
  const isUpgrade = 'direction' in event && event.direction === 'upgrade';
  return isUpgrade || ['withdrawn', 'resumed', 'recovered'].includes(statusOf(event) ?? '') ? 'info' : event.severity;
}

/** One entry in a list of events: a single event, or a bank's shock and downgrades of one date. */
export interface Story {
  /** The event that gives the story its kind, its date and its bank. */
  lead: MonitorEvent;
  severity: Severity;
  text: string;
  drivers: readonly Driver[];
}

/** `events` come oldest first. */
function storyOf(events: MonitorEvent[]): Story {
  const newest = events[events.length - 1];
  const move = events.findLast((event) => event.type === 'grade' || event.type === 'shock');
  const severities = events.map(shownSeverity).sort((left, right) => gravityOf(right) - gravityOf(left));
  const explained = events.findLast(({ type }) => type === 'grade') ?? newest;
  return {
    lead: events.findLast(({ type }) => type === 'shock') ?? move ?? newest,
    severity: severities[0],
    text: move && move.status !== 'withdrawn' ? describeNews(move, events) : describeEvent(newest),
    drivers: 'drivers' in explained && statusOf(explained) !== 'withdrawn' ? explained.drivers : [],
  };
}

export const storyOfOne = (event: MonitorEvent): Story => storyOf([event]);

function storyKey(event: MonitorEvent): string | number {
  if (event.type === 'market') return `market ${event.date} ${event.index}`;
  const isMove = event.type === 'grade' || event.type === 'shock';
  const isCorroborated = event.type === 'transition' && event.scheme === 'cluster' && event.move !== undefined;
  return (isMove || isCorroborated) && event.status !== 'withdrawn' ? `bank ${event.date} ${event.bank}` : event.seq;
}

/** The newest date first, and on each date the gravest. `events` come newest first. */
export function storiesOf(events: readonly MonitorEvent[]): Story[] {
  const gathered = new Map<string | number, { day: string; told: MonitorEvent[] }>();
  // A correction is news of the day on which it came, though its date is an earlier one.
  let day = '';
  for (const event of events.toReversed()) {
    if (event.date > day) day = event.date;
    const key = storyKey(event);
    gathered.set(key, { day, told: [...(gathered.get(key)?.told ?? []), event] });
  }
  return [...gathered.values()]
    .map(({ day, told }) => ({ day, story: storyOf(told) }))
    .sort(
      (left, right) =>
        right.day.localeCompare(left.day) ||
        gravityOf(right.story.severity) - gravityOf(left.story.severity) ||
        right.story.lead.seq - left.story.lead.seq,
    )
    .map(({ story }) => story);
}
