// What one receiver is told of each event. The ledger has said what the event did; this says only whether they hear of it.
import { alertIdOf, claimOf, isDated } from '../../monitor/alerts/claims.js';
import type { Silence } from '../../protocol/alerts.js';
import { describeEvent, type MonitorEvent } from '../../protocol/events.js';
import { isBadNews, type AlertChange, type LoggedEvent } from '../../protocol/logged.js';
import type { NoticeItem, Reason } from '../../protocol/notices.js';
import type { Route } from '../config.js';
import { isRouted, isSilenced, topicOfEvent } from './matching.js';

/** A stored format: an alert that is open with a receiver. */
export interface Thread {
  /** The dates whose bad news it has been told. */
  dates: string[];
  /** Bad news that a silence keeps from it. */
  withheld?: MonitorEvent | undefined;
  pagedAt: number;
}

/** Stands for every date, in a thread from before they were noted. */
export const ANY_DATE = '*';

export interface Circumstances {
  routes: readonly Route[];
  silences: readonly Silence[];
  now: number;
}

/** With no dates and nothing withheld, the thread ends. With no reason, the receiver hears nothing. */
export interface Decision extends Omit<Thread, 'pagedAt'> {
  reason?: Reason | undefined;
}

export const NO_THREAD: Decision = { dates: [] };

/** An event that was logged before there was a ledger has no stamp. It may then page twice, but is not lost. */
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

/** A receiver that was down is spared what happened under a silence, as the others were. */
function isMuted(event: MonitorEvent, { silences, now }: Circumstances): boolean {
  const topic = topicOfEvent(event);
  return isSilenced(silences, topic, now) || isSilenced(silences, topic, Date.parse(event.time));
}

/** News that pages nobody goes only to those who asked for everything. */
function inform(thread: Decision, event: MonitorEvent, circumstances: Circumstances): Decision {
  const isWanted = isRouted(circumstances.routes, topicOfEvent(event), 'info') && !isMuted(event, circumstances);
  return { ...thread, reason: isWanted ? 'info' : undefined };
}

function raise(thread: Decision, event: MonitorEvent, page: boolean, circumstances: Circumstances): Decision {
  if (!isRouted(circumstances.routes, topicOfEvent(event), event.severity, page))
    return inform(thread, event, circumstances);
  if (isMuted(event, circumstances)) return { ...thread, withheld: event };
  return { dates: [...new Set([...thread.dates, event.date])], reason: 'raised' };
}

export function decide(
  thread: Decision,
  event: MonitorEvent,
  change: AlertChange | null,
  circumstances: Circumstances,
): Decision {
  if (!change) return inform(thread, event, circumstances);
  const { reason, page, scheme, severity } = change;
  const { dates, withheld } = thread;
  const wasToldOfDate = dates.includes(event.date) || dates.includes(ANY_DATE);
  if (reason === 'raised') return raise(thread, event, page, circumstances);

  // Good news reaches whoever got the bad, whatever the routes and silences now say.
  if (reason === 'resolved')
    return dates.length > 0 ? { ...NO_THREAD, reason } : inform(NO_THREAD, event, circumstances);
  if (reason === 'withdrawn') {
    const rest = {
      dates: dates.filter((date) => date !== event.date),
      withheld: withheld?.date === event.date ? undefined : withheld,
    };
    const left = severity === 'info' ? NO_THREAD : rest;
    return wasToldOfDate ? { ...left, reason } : inform(left, event, circumstances);
  }
  const wasTold = isDated(scheme) ? wasToldOfDate : dates.length > 0;
  // A market's later faller may be the first that this receiver's routes cover.
  if (!wasTold)
    return isBadNews(event) ? raise(thread, event, page, circumstances) : inform(thread, event, circumstances);
  return { ...thread, reason: reason === 'eased' || !isMuted(event, circumstances) ? reason : undefined };
}
