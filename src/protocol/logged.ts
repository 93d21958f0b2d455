// The log holds a little more than callers are shown, and events of the first release a little less.
import type { AlertScheme } from './alerts.js';
import type { MonitorEvent } from './events.js';
import type { Severity } from './fields.js';

/** What the ledger found that an event did to its alert. A stored format: receivers act on it, and on nothing else. */
export interface AlertChange {
  alert: string;
  scheme: AlertScheme | 'drift';
  reason: 'raised' | 'confirmed' | 'updated' | 'eased' | 'withdrawn' | 'resolved';
  /** Whether the news is of a kind that pages, also where it has paged before. */
  page: boolean;
  /** Of the alert afterwards: `info` where it no longer stands. */
  severity: Severity;
  /** The national index that it concerns. */
  market?: string | undefined;
}

/** `change` is null where it did nothing, and absent in an event that was logged before there was a ledger. */
export type LoggedEvent = MonitorEvent & { change?: AlertChange | null };

/** Whether it is bad news. An upgrade into cluster 2 is a `warning` too, and is not. */
export function isBadNews(event: { severity: Severity; status?: string; direction?: string }): boolean {
  return event.severity !== 'info' && event.direction !== 'upgrade' && event.status !== 'withdrawn';
}

/** As callers are shown it. Before events had `page`, all bad news paged. */
export function shownEvent(logged: LoggedEvent): MonitorEvent {
  const event = { ...logged, page: (logged.page as boolean | undefined) ?? isBadNews(logged) };
  delete event.change;
  return event;
}
