// An event as the log holds it. It has a stamp that callers are not shown, and may lack `page` if an older release
// logged it.
import type { AlertScheme } from './alerts.js';
import type { MonitorEvent } from './events.js';
import type { Severity } from './fields.js';

/**
 * The ledger's stamp: what an event did to its alert. It is a stored format, and receivers decide what to send by it.
 */
export interface AlertChange {
  alert: string;
  scheme: AlertScheme | 'drift';
  reason: 'raised' | 'confirmed' | 'updated' | 'eased' | 'withdrawn' | 'resolved';
  /** Whether this kind of news pages. It is true also for the confirmation of an earlier page. */
  page: boolean;
  /** The alert's severity after the event: `info` if it has ended. */
  severity: Severity;
  /** The national index that it concerns. */
  market?: string | undefined;
}

/** `change` is null where the event changed no alert, and absent where an older release logged it. */
export type LoggedEvent = MonitorEvent & { change?: AlertChange | null };

/** Severity alone does not tell: an upgrade to rating 2 is a `warning` too. */
export function isBadNews(event: { severity: Severity; status?: string; direction?: string }): boolean {
  return event.severity !== 'info' && event.direction !== 'upgrade' && event.status !== 'withdrawn';
}

/** The event as callers see it. An older release had no `page`, and paged for all bad news. */
export function shownEvent(logged: LoggedEvent): MonitorEvent {
  const event = { ...logged, page: (logged.page as boolean | undefined) ?? isBadNews(logged) };
  delete event.change;
  return event;
}
