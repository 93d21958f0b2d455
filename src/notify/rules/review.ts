// What a receiver is told without an event: that an alert has ended, that it outlasted a silence, or a reminder.
import type { NoticeItem } from '../../protocol/notices.js';
import type { AlertList } from '../alert-list.js';
import { barePage } from './delivery.js';
import { isRouted, isSilenced, topicOfEvent } from './matching.js';
import { itemOf, NOT_OPEN, type RoutingContext, type Decision, type OpenAlert } from './decide.js';

export interface Review extends Decision {
  item?: NoticeItem | undefined;
}

export interface ReviewContext extends RoutingContext {
  alerts: AlertList;
  remindAfterMs: number;
}

function quietEnd(id: string, alerts: AlertList): NoticeItem {
  const { bank, summary } = alerts.endingOf(id);
  return { ...barePage(summary), reason: 'resolved', page: false, severity: 'info', alert: id, bank };
}

/** Checks one open alert against the alerts that stand now. Undefined if nothing changes. */
export function review(id: string, open: OpenAlert, context: ReviewContext): Review | undefined {
  const { alerts, routes, silences, now, remindAfterMs } = context;
  const { dates, withheld, pagedAt } = open;
  if (!alerts.stands(id)) return { ...NOT_OPEN, item: dates.length > 0 ? quietEnd(id, alerts) : undefined };
  if (!withheld && now - pagedAt < remindAfterMs) return undefined;

  const alert = alerts.find(id);
  const event = alert?.mark.event ?? withheld;
  if (!event || isSilenced(silences, topicOfEvent(event), now)) return undefined;
  const isAcknowledged = alert !== undefined && alerts.acknowledgementOf(alert) !== null;
  const severity = alert?.severity ?? event.severity;
  if (!withheld) {
    const isDue = severity === 'critical' && !isAcknowledged;
    return isDue ? { dates, item: { ...itemOf(event, 'reminder', id, true), severity } } : undefined;
  }
  if (!isRouted(routes, topicOfEvent(event), severity)) return { dates };
  // An alert that was acknowledged during the silence does not page, but stays open so that its end is told.
  const item = isAcknowledged ? undefined : { ...itemOf(event, 'unsilenced', id, true), severity };
  return { dates: [...new Set([...dates, withheld.date])], item };
}
