// The events about missing prices: a stale instrument, a halted bank, and a fault of the feed.
import type { Bank } from '../../core/data.js';
import { EVENTS, type Announcement } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { aboutBank, aboutBankIfAny, eventId } from './announcements.js';

export type StaleEvent = Announcement<'stale'>;
export type HaltEvent = Announcement<'halt'>;
export type FeedEvent = Announcement<'feed'>;

const MOST_AWAITED = 100;

export function staleEvent(
  bank: Bank | undefined,
  { instrument, feed, status, since, date }: Pick<StaleEvent, 'instrument' | 'feed' | 'status' | 'since' | 'date'>,
): StaleEvent {
  return {
    id: eventId('stale', feed, instrument, since, status),
    type: 'stale',
    date,
    ...aboutBankIfAny(bank),
    ...{ instrument, feed, status, since },
    severity: EVENTS.stale.severity(),
    page: false,
  };
}

export type HaltFacts = Pick<HaltEvent, 'date' | 'since' | 'reason' | 'evidence' | 'price' | 'return' | 'grade'>;

/** With no severity, the bank has resumed. */
export function haltEvent(bank: Bank, facts: HaltFacts, severity?: Severity): HaltEvent {
  const status = severity ? 'halted' : 'resumed';
  return {
    id: eventId('halt', bank.id, facts.evidence, facts.since, status, severity),
    type: 'halt',
    ...aboutBank(bank),
    ...facts,
    status,
    severity: severity ?? 'info',
    page: severity !== undefined && severity !== 'info',
  };
}

export type FeedFacts = Pick<FeedEvent, 'status' | 'topic' | 'date' | 'since' | 'message'> &
  Partial<Pick<FeedEvent, 'source' | 'waiting_for' | 'instrument'>>;

export function feedEvent(facts: FeedFacts, bank?: Bank): FeedEvent {
  const { status, topic, date, since, message, instrument, source = null, waiting_for: awaited = [] } = facts;
  const severity = EVENTS.feed.severity(status);
  return {
    id: eventId('feed', topic, since, status),
    type: 'feed',
    ...aboutBankIfAny(bank),
    ...{ date, status, topic, since, source, message, severity },
    ...(instrument !== undefined && { instrument }),
    waiting_for: awaited.slice(0, MOST_AWAITED),
    page: severity !== 'info',
  };
}
