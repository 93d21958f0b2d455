// Fills the ledger when a monitor first runs with one: after its warm-up, or on the state of an older release.
import { toDay } from '../../core/dates.js';
import type { Announcement, MonitorEvent } from '../../protocol/events.js';
import { isBadNews, shownEvent } from '../../protocol/logged.js';
import type { DailyState } from '../daily/state.js';
import { numbered } from './announcements.js';
import { alertIdOf } from './claims.js';
import type { Ledger } from './ledger.js';
import type { Mark } from './marks.js';
import { reconcile } from './reconcile.js';
import { dropSettled } from './settlement.js';

export type Origin = Pick<Mark, 'since' | 'date' | 'cause' | 'event'>;

/** By alert id, how an older release had recorded its start: at its present level, and before a provisional one. */
export type ToldBefore = ReadonlyMap<string, readonly Origin[]>;

const levelOf = (event: MonitorEvent | null): number => (event?.type === 'transition' ? event.to : 0);

/**
 * Pages nobody, since these alerts are not new. `raised` are the provisional and stale events that an older release
 * left open.
 */
export function openLedger(
  ledger: Ledger,
  state: DailyState,
  raised: readonly Announcement[],
  told: ToldBefore,
  time: string,
): void {
  const isUnsettled = (event: Announcement): boolean =>
    toDay(event.date) >
    (event.type === 'stale' ? (state.standings.get(event.instrument)?.indicators.lastDay ?? state.day) : state.day);
  for (const event of numbered(raised.filter(isUnsettled), 0, time)) ledger.stamp([shownEvent(event)]);
  dropSettled(ledger, state);
  reconcile(ledger, state, time);
  for (const entry of ledger.entries()) {
    const origins = told.get(alertIdOf(entry.scheme, entry.subject));
    if (!origins) continue;
    const marks = entry.marks.map((mark) => {
      const origin = origins.find(({ event }) => levelOf(event) === mark.level) ?? origins.find(({ event }) => !event);
      if (!origin) return mark;
      const page = origin.cause !== 'warm_up' && origin.cause !== 'refit';
      const event = origin.event && shownEvent(origin.event);
      return { ...mark, ...origin, page: page || (event !== null && isBadNews(event)), event: event ?? mark.event };
    });
    ledger.put({ ...entry, marks });
  }
}
