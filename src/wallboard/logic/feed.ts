// What the alert feed shows, and in what order.
import type { Alert } from '../../protocol/alerts.js';
import type { EventType, MonitorEvent } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { gravityOf } from '../../protocol/severity.js';

export const FEED_TYPES: EventType[] = ['transition', 'watchlist', 'stale', 'correction', 'model'];

const MOST_KEPT = 400;

/** Moves among the lower ART classes, and those of the monthly refit, ask nothing of anyone. */
function isNoteworthy(event: MonitorEvent): boolean {
  if (event.type !== 'transition') return FEED_TYPES.includes(event.type);
  return event.cause !== 'refit' && (event.scheme === 'cluster' || event.severity !== 'info');
}

/** Newest first, each once, and no more than a screen that runs for months should hold. */
export function mergeEvents(known: readonly MonitorEvent[], more: readonly MonitorEvent[]): MonitorEvent[] {
  const bySeq = new Map([...known, ...more.filter(isNoteworthy)].map((event) => [event.seq, event]));
  return [...bySeq.values()].sort((left, right) => right.seq - left.seq).slice(0, MOST_KEPT);
}

/** The seal has confirmed or withdrawn a provisional downgrade in an event of its own, which stands for both. */
export function withoutSettled(events: readonly MonitorEvent[], sealed: string | null): MonitorEvent[] {
  return events.filter(
    (event) => event.type !== 'transition' || event.status !== 'provisional' || event.date > (sealed ?? ''),
  );
}

/** An event has the severity of the level that it names. Good news should not look like an alarm. */
export function shownSeverity(event: MonitorEvent): Severity {
  const isRelief = event.type === 'transition' && (event.direction === 'upgrade' || event.status === 'withdrawn');
  return isRelief ? 'info' : event.severity;
}

/** The id of the alert that an event raises, if it raises one. */
export function alertIdOf(event: MonitorEvent): string | undefined {
  if (shownSeverity(event) === 'info') return undefined;
  if (event.type === 'watchlist') return `watchlist:${event.bank}`;
  return event.type === 'transition' ? `${event.scheme}:${event.bank}` : undefined;
}

export const needsAttention = (alert: Alert): boolean =>
  alert.acknowledged === null && !alert.silenced && alert.cause !== 'warm_up';

export interface ArrangedFeed {
  /** What raised the gravest alerts that nobody has taken up. */
  pinned: MonitorEvent[];
  /** The rest: the newest date first, and on each date the gravest. */
  latest: MonitorEvent[];
}

/** `events` come newest first. */
export function arrangeFeed(events: readonly MonitorEvent[], alerts: readonly Alert[], pins: number): ArrangedFeed {
  const waiting = new Map(alerts.filter(needsAttention).map((alert) => [alert.id, alert]));
  const raisedIt = (event: MonitorEvent): boolean => {
    const alert = waiting.get(alertIdOf(event) ?? '');
    return alert?.severity === event.severity && waiting.delete(alert.id);
  };
  const byGravity = (left: MonitorEvent, right: MonitorEvent): number =>
    gravityOf(shownSeverity(right)) - gravityOf(shownSeverity(left));
  const pinned = events.filter(raisedIt).sort(byGravity).slice(0, pins);
  // A correction is news of the day on which it came, though its date is an earlier one.
  let newest = '';
  const dated = events
    .toReversed()
    .map((event) => ({ event, day: (newest = event.date > newest ? event.date : newest) }));
  const latest = dated
    .reverse()
    .filter(({ event }) => !pinned.includes(event))
    .sort((left, right) => right.day.localeCompare(left.day) || byGravity(left.event, right.event));
  return { pinned, latest: latest.map(({ event }) => event) };
}
