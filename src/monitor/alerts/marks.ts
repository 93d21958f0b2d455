// How claims change one alert. A mark is one reason for an alert, such as a shock on one date. The alert stands while
// it has a mark, and has the severity of its gravest.
import type { Alert } from '../../protocol/alerts.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import type { AlertChange } from '../../protocol/logged.js';
import { gravityOf } from '../../protocol/severity.js';
import { isDated, type Claim } from './claims.js';

/** A stored format. */
export interface Mark extends Pick<Claim, 'key' | 'level' | 'severity'>, Pick<Alert, 'since' | 'date' | 'cause'> {
  /** True while it waits for a close. */
  provisional: boolean;
  page: boolean;
  /** A later mark has a higher serial. An acknowledgement stores one, and so does not cover later bad news. */
  serial: number;
  /** The latest event about this mark. It is null where the condition already held when the monitor began. */
  event: MonitorEvent | null;
}

type Marks = readonly Mark[];

export interface Step {
  marks: Marks;
  /** What receivers are told, and whether it is of a kind that pages. */
  news?: Pick<AlertChange, 'reason' | 'page'> | undefined;
}

/** Older marks are dropped, since a bank in a long fall would gather shocks without end. */
const MOST_MARKS = 40;

const isAsGrave = (one: { severity: Severity }, other: { severity: Severity }): boolean =>
  gravityOf(one.severity) >= gravityOf(other.severity);

export function severityOfMarks(marks: Marks): Severity {
  return marks.reduce<{ severity: Severity }>((worst, mark) => (isAsGrave(worst, mark) ? worst : mark), {
    severity: 'info',
  }).severity;
}

/** The mark that describes an alert: the latest if `isByDate`, and otherwise the latest of the gravest. */
export function leadingMark(marks: Marks, isByDate: boolean): Mark {
  const severity = severityOfMarks(marks);
  const candidates = isByDate ? marks : marks.filter((mark) => mark.severity === severity);
  return candidates.reduce((latest, mark) => (mark.serial >= latest.serial ? mark : latest));
}

function newMark({ key, level, severity, kind }: Claim, event: MonitorEvent, serial: number): Mark {
  const cause = 'cause' in event ? event.cause : 'market';
  const { time: since, date, page } = event;
  return { key, level, severity, provisional: kind === 'provisional', since, date, cause, page, serial, event };
}

/**
 * Whether this mark has already announced what the claim says, so that the claim confirms it and does not page again.
 */
function foretells(mark: Mark, claim: Claim, event: MonitorEvent): boolean {
  if (claim.scheme === 'halt') return isAsGrave(mark, claim) && mark.cause !== 'warm_up';
  if (claim.scheme === 'market') return mark.key === claim.key;
  if (claim.scheme === 'shock')
    return mark.key === claim.key && mark.level >= claim.level && (mark.page || !event.page);
  return mark.provisional && (mark.date ?? '') <= event.date && isAsGrave(mark, claim);
}

function raise(marks: Marks, claim: Claim, event: MonitorEvent, serial: number): Step {
  const earlier = claim.scheme === 'market' ? marks.find(({ key }) => key === claim.key) : undefined;
  if (!earlier)
    return { marks: [...marks, newMark(claim, event, serial)], news: { reason: 'raised', page: event.page } };
  const updated = marks.map((mark) => (mark === earlier ? { ...mark, event } : mark));
  return { marks: updated, news: { reason: 'updated', page: earlier.page } };
}

function worsen(marks: Marks, claim: Claim, event: MonitorEvent, serial: number): Step {
  const foretold = marks.filter((mark) => foretells(mark, claim, event)).at(-1);
  const isReplaced = (mark: Mark): boolean =>
    mark.key === claim.key && (!mark.provisional || (mark.date ?? '') <= event.date);
  const others = marks.filter((mark) => !isReplaced(mark));
  if (foretold) {
    const { since, date, page, cause } = foretold;
    // Not a spread, which would give each mark a shape of its own, and slow down the quotes that read it.
    const next = [...others, Object.assign(newMark(claim, event, foretold.serial), { since, date, page, cause })];
    const isMilder = !isAsGrave({ severity: severityOfMarks(next) }, { severity: severityOfMarks(marks) });
    return { marks: next, news: { reason: isMilder ? 'eased' : 'confirmed', page } };
  }
  // Someone who has been paged for a graver provisional level need not hear of this one.
  const isOutdone =
    !isDated(claim.scheme) && claim.scheme !== 'feed' && others.some((mark) => mark.page && !isAsGrave(claim, mark));
  const news = isOutdone ? undefined : ({ reason: 'raised', page: event.page } as const);
  return { marks: [...others, newMark(claim, event, serial)], news };
}

function withdraw(marks: Marks, claim: Claim, event: MonitorEvent): Step {
  const isMeant = (mark: Mark): boolean =>
    isDated(claim.scheme)
      ? mark.key === claim.key
      : mark.provisional && mark.date === event.date && mark.level === claim.level;
  const left = marks.filter((mark) => !isMeant(mark));
  // The withdrawal is not worth telling while a later date has a mark that is as grave.
  const isOvertaken = left.some((mark) => (mark.date ?? '') > event.date && isAsGrave(mark, claim));
  const isNews = left.length < marks.length && claim.severity !== 'info' && !isOvertaken;
  return { marks: left, news: isNews ? { reason: 'withdrawn', page: false } : undefined };
}

function improve(marks: Marks, claim: Claim, event: MonitorEvent): Step {
  // A new quote, or a source's report, ends a halt however it was noticed. A close ends only a halt of the closes,
  // since a bank that is halted at noon still has a close that day.
  const endsAll = claim.scheme === 'halt' && claim.key !== 'closes';
  const isMeant = (mark: Mark): boolean => endsAll || (mark.key === claim.key && !mark.provisional);
  const { level, severity } = claim;
  const next = marks.flatMap((mark) =>
    !isMeant(mark) ? mark : severity === 'info' ? [] : { ...mark, level, severity, event },
  );
  const after = severityOfMarks(next);
  if (after === severityOfMarks(marks)) return { marks: next };
  return { marks: next, news: { reason: after === 'info' ? 'resolved' : 'eased', page: false } };
}

const RULES = { provisional: raise, worsen, withdraw, improve };

/** Gives the alert's marks after the claim. A new mark gets `serial`. */
export function applyClaim(marks: Marks, claim: Claim, event: MonitorEvent, serial: number): Step {
  // A confirmed move to a safe rating or grade needs no mark. A halt or a stale quote needs one even at `info`, so that
  // its end is noticed.
  const keepsInfo = claim.scheme === 'halt' || claim.scheme === 'stale';
  if (claim.kind === 'worsen' && claim.severity === 'info' && !keepsInfo) return { marks };
  const step = RULES[claim.kind](marks, claim, event, serial);
  const isBad = claim.kind === 'provisional' || claim.kind === 'worsen';
  return {
    marks: claim.scheme === 'feed' ? step.marks : step.marks.slice(-MOST_MARKS),
    news: isBad && claim.severity === 'info' ? undefined : step.news,
  };
}
