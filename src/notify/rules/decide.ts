// Decides whether one receiver hears of an event. What the event did to its alert is in the ledger's stamp, `change`.
import { alertIdOf, claimOf, isDated } from '../../monitor/alerts/claims.js';
import type { Silence } from '../../protocol/alerts.js';
import { describeEvent, type MonitorEvent } from '../../protocol/events.js';
import { isBadNews, type AlertChange, type LoggedEvent } from '../../protocol/logged.js';
import type { NoticeItem, Reason } from '../../protocol/notices.js';
import type { Route } from '../config.js';
import { isRouted, isSilenced, topicOfEvent } from './matching.js';

/** A stored format: a standing alert that a receiver was told of, or would have been but for a silence. */
export interface OpenAlert {
  /** The dates of the bad news that the receiver was told. */
  dates: string[];
  /** The latest bad news that a silence has held back. It is sent if the alert outlasts the silence. */
  withheld?: MonitorEvent | undefined;
  pagedAt: number;
}

/** Matches every date. It fills `dates` for an alert from the first release, which stored none. */
export const ANY_DATE = '*';

export interface RoutingContext {
  routes: readonly Route[];
  silences: readonly Silence[];
  now: number;
}

/** The open alert after an event, closed if it has no dates and nothing withheld. With no `reason`, nothing is sent. */
export interface Decision extends Omit<OpenAlert, 'pagedAt'> {
  reason?: Reason | undefined;
}

export const NOT_OPEN: Decision = { dates: [] };

/** An event's stamp. The first release logged none, so one is guessed: that may page twice, but loses no page. */
export function changeOf(event: LoggedEvent): AlertChange | null {
  if (event.change !== undefined) return event.change;
  const claim = claimOf(event);
  if (!claim || claim.scheme === 'stale') return null;
  const { scheme, subject, kind, severity } = claim;
  const common = { alert: alertIdOf(scheme, subject), scheme, severity, page: isBadNews(event) };
  if (kind === 'withdraw') return { ...common, reason: 'withdrawn' };
  if (kind === 'improve') return { ...common, reason: severity === 'info' ? 'resolved' : 'eased' };
  return severity === 'info' ? null : { ...common, reason: 'raised' };
}

export function itemOf(event: MonitorEvent, reason: Reason, alert: string | null, stands: boolean): NoticeItem {
  const page = reason === 'raised' || reason === 'unsilenced' || reason === 'reminder';
  const remains = reason === 'withdrawn' && stands ? '. The alert on it still stands' : '';
  return {
    reason,
    page,
    severity: page || reason === 'confirmed' || reason === 'updated' || reason === 'eased' ? event.severity : 'info',
    alert: reason === 'info' ? null : alert,
    stands,
    bank: ('bank' in event ? event.bank : undefined) ?? null,
    summary: describeEvent(event) + remains,
    url: null,
    event,
  };
}

/** Muted if silenced now or when it happened, so that a receiver that was down gets no more than the others did. */
function isMuted(event: MonitorEvent, { silences, now }: RoutingContext): boolean {
  const topic = topicOfEvent(event);
  return isSilenced(silences, topic, now) || isSilenced(silences, topic, Date.parse(event.time));
}

/** News that pages nobody goes only to those who asked for everything. */
function inform(open: Decision, event: MonitorEvent, context: RoutingContext): Decision {
  const isWanted = isRouted(context.routes, topicOfEvent(event), 'info') && !isMuted(event, context);
  return { ...open, reason: isWanted ? 'info' : undefined };
}

function raise(open: Decision, event: MonitorEvent, page: boolean, context: RoutingContext): Decision {
  if (!isRouted(context.routes, topicOfEvent(event), event.severity, page)) return inform(open, event, context);
  if (isMuted(event, context)) return { ...open, withheld: event };
  return { dates: [...new Set([...open.dates, event.date])], reason: 'raised' };
}

export function decide(
  open: Decision,
  event: MonitorEvent,
  change: AlertChange | null,
  context: RoutingContext,
): Decision {
  if (!change) return inform(open, event, context);
  const { reason, page, scheme, severity } = change;
  const { dates, withheld } = open;
  const wasToldOfDate = dates.includes(event.date) || dates.includes(ANY_DATE);
  if (reason === 'raised') return raise(open, event, page, context);

  // A receiver that got the bad news gets its end too, whatever the routes and silences now say.
  if (reason === 'resolved') return dates.length > 0 ? { ...NOT_OPEN, reason } : inform(NOT_OPEN, event, context);
  if (reason === 'withdrawn') {
    const rest = {
      dates: dates.filter((date) => date !== event.date),
      withheld: withheld?.date === event.date ? undefined : withheld,
    };
    const left = severity === 'info' ? NOT_OPEN : rest;
    return wasToldOfDate ? { ...left, reason } : inform(left, event, context);
  }
  const wasTold = isDated(scheme) ? wasToldOfDate : dates.length > 0;
  // An update may be this receiver's first news, as when a market's fall spreads to a bank that its routes cover.
  if (!wasTold) return isBadNews(event) ? raise(open, event, page, context) : inform(open, event, context);
  return { ...open, reason: reason === 'eased' || !isMuted(event, context) ? reason : undefined };
}
