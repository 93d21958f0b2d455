// What all events share (their ids, their order and their place in the log), and the event of a changed rating or
// class.
import type { Bank } from '../../core/data.js';
import { orNull } from '../../core/numbers.js';
import type { ClassPaging } from '../../core/settings.js';
import { compareText } from '../../core/text.js';
import type { Grading } from '../../methods/grade/grader.js';
import { EVENTS, type Announcement, type MonitorEvent } from '../../protocol/events.js';
import type { Scheme } from '../../protocol/fields.js';
import { gradeOrNull } from '../../protocol/grades.js';

type Transition = Announcement<'transition'>;
export type Cause = Transition['cause'];

/** When and why something changed. */
export interface Occasion {
  date: string;
  cause: Cause;
  /** Tells apart the changes that several corrections or swaps make to one date. */
  revision?: string;
}

const NEEDS_ESCAPE = /[^\w-]/;

/** Each part is escaped, so that an id is plain ASCII and no two lists of parts give the same one. */
export function eventId(...parts: (string | number | undefined)[]): string {
  const texts: string[] = [];
  for (const part of parts) {
    if (part === undefined) continue;
    const text = String(part);
    texts.push(NEEDS_ESCAPE.test(text) ? encodeURIComponent(text) : text);
  }
  return texts.join(':');
}

type AboutBank = Pick<Transition, 'bank' | 'name' | 'country' | 'region'>;

export function aboutBank(bank: Bank): AboutBank {
  return { bank: bank.id, name: bank.name, country: bank.country ?? null, region: bank.region ?? null };
}

export function aboutBankIfAny(bank: Bank | undefined): Partial<AboutBank> {
  return bank ? aboutBank(bank) : {};
}

/** Cluster 1 is the riskiest, but ART class 1 the safest. False where either level is missing. */
export function isWorse(scheme: Scheme, level: number, than: number): boolean {
  return scheme === 'cluster' ? level < than : level > than;
}

/** How grave it is to stand at a rating or in an ART class. */
export const severityOf = EVENTS.transition.severity;

export interface ClassChange extends Occasion, Pick<Transition, 'scheme' | 'from' | 'to' | 'status' | 'drivers'> {
  score: number | null;
  artClasses: number;
  paging: ClassPaging;
  /** The bank is at D or E, or has a shock of its own on this date. */
  isCorroborated: boolean;
  /** The grade at the price that caused the change, if a price did. */
  grading?: Grading | undefined;
}

export function transitionEvent(bank: Bank, change: ClassChange): Transition {
  const { date, scheme, from, to, status, cause, score, drivers, grading } = change;
  const isDowngrade = isWorse(scheme, to, from);
  // The monthly refit moves the thresholds and not the bank, so it pages nobody.
  const severity = cause === 'refit' ? 'info' : severityOf(scheme, to, change.artClasses);
  const isBelieved = change.paging === 'always' || (scheme === 'cluster' && change.isCorroborated);
  const page = isDowngrade && severity !== 'info' && isBelieved;
  return {
    id: eventId('transition', scheme, bank.id, date, to, status, change.revision),
    type: 'transition',
    date,
    ...aboutBank(bank),
    scheme,
    from,
    to,
    direction: isDowngrade ? 'downgrade' : 'upgrade',
    status,
    cause,
    severity,
    page,
    score,
    drivers,
    ...(page &&
      grading && { move: { price: grading.price, return: orNull(grading.return), grade: gradeOrNull(grading.grade) } }),
  };
}

const bankOf = (event: Announcement): string => ('bank' in event ? (event.bank ?? '') : '');

/** Sorts by type and then by bank, so that the result does not depend on the order in which closes arrived. */
export function sortEvents(events: Announcement[]): Announcement[] {
  return events.sort(
    (left, right) =>
      compareText(left.type, right.type) || compareText(bankOf(left), bankOf(right)) || compareText(left.id, right.id),
  );
}

/** Gives announcements their place in the log, counting on from `lastSeq`, and their time. */
export function numbered(events: readonly Announcement[], lastSeq: number, time: string): MonitorEvent[] {
  // A withdrawal is a copy of a logged event, so its old `seq` and `time` are overwritten. `seq` stays the first key.
  return events.map((event, place) => Object.assign({ seq: 0 }, event, { seq: lastSeq + place + 1, time }));
}

type Revocable = Announcement<'transition' | 'grade' | 'shock' | 'market'>;

/** Takes back a provisional event, or a shock that corrected data no longer shows. */
export function withdrawalOf<Event extends Revocable>(event: Event): Event {
  const id = event.id.replace(new RegExp(`:${event.status}(?=(:r\\d+)?$)`), ':withdrawn');
  return { ...event, id, status: 'withdrawn', page: false };
}
