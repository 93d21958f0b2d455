// Settles provisional alerts: a bank's close either reaches the level that its quotes did, or the alert is withdrawn.
// Until the bank has a close of that date or later, the alert stands.
import { toDay, type Day } from '../../core/dates.js';
import type { Announcement, MonitorEvent } from '../../protocol/events.js';
import type { DailyState } from '../daily/state.js';
import { isWorse, withdrawalOf } from './announcements.js';
import { isDated } from './claims.js';
import type { Entry, Ledger } from './ledger.js';
import type { Mark } from './marks.js';

const PROVISIONAL_SCHEMES = ['cluster', 'art', 'grade', 'shock', 'market'] as const;

type Outcome = 'waits' | 'reached' | 'unreached';

function outcomeOf(state: DailyState, event: MonitorEvent | null, { level }: Mark): Outcome {
  if (!event) return 'reached';
  const day = toDay(event.date);
  const verdict = (isReached: boolean): Outcome => (isReached ? 'reached' : 'unreached');
  if (event.type === 'market') {
    const banks = [...state.standings.values()].filter(({ bank }) => bank.index === event.index);
    if (!banks.some(({ indicators }) => indicators.lastDay >= day)) return 'waits';
    return verdict(banks.some((standing) => standing.shockOn(day)?.isMarketWide));
  }
  const standing = 'bank' in event ? state.standings.get(event.bank ?? '') : undefined;
  if (!standing || standing.indicators.lastDay < day) return 'waits';
  if (event.type === 'shock') return verdict(standing.shocks.some((shock) => shock.day >= day));
  if (event.type !== 'transition') return verdict(standing.grader.last.grade >= level);
  const held = standing[event.scheme].level;
  return verdict(held === level || isWorse(event.scheme, held, level));
}

function withProvisionals(ledger: Ledger): Entry[] {
  return PROVISIONAL_SCHEMES.flatMap((scheme) => ledger.entriesOf(scheme)).filter(({ marks }) =>
    marks.some((mark) => mark.provisional),
  );
}

/**
 * The withdrawals of the provisional marks that `isMeant` picks. A shock that deepened has several marks of one date,
 * and gets one withdrawal.
 */
function withdrawalsOf(ledger: Ledger, isMeant: (mark: Mark, subject: string) => boolean): Announcement[] {
  return withProvisionals(ledger).flatMap(({ scheme, subject, marks }) => {
    const meant = marks.filter((mark) => mark.provisional && isMeant(mark, subject));
    const distinct = isDated(scheme) ? [...new Map(meant.map((mark) => [mark.key, mark])).values()] : meant;
    return distinct.flatMap(({ event }) => (event ? withdrawalOf(event as Announcement<'shock'>) : []));
  });
}

export function unreachedAlerts(ledger: Ledger, state: DailyState): Announcement[] {
  return withdrawalsOf(ledger, (mark) => outcomeOf(state, mark.event, mark) === 'unreached');
}

/** The withdrawals of a bank's provisional alerts of one date, for when its close is retracted. */
export function alertsRaisedOn(ledger: Ledger, bank: string, day: Day): Announcement[] {
  return withdrawalsOf(ledger, ({ date }, subject) => subject === bank && toDay(date ?? '') === day);
}

/**
 * Drops provisional marks that a close has settled without an event, as when an earlier date had already reached that
 * level.
 */
export function dropSettled(ledger: Ledger, state: DailyState): void {
  for (const entry of withProvisionals(ledger)) {
    const marks = entry.marks.filter((mark) => !mark.provisional || outcomeOf(state, mark.event, mark) === 'waits');
    if (marks.length < entry.marks.length) ledger.put({ ...entry, marks });
  }
}
