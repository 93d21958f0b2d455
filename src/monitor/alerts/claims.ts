// How the ledger reads an event: which alert it concerns, and what it claims of it.
import type { AlertScheme } from '../../protocol/alerts.js';
import type { MonitorEvent, TypeWithoutAlert } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { GRADES } from '../../protocol/grades.js';
import { gradeSeverity, shockDepth } from './grade-events.js';

/** `drift` and `stale` are kept like the others, and are not listed as alerts. */
export type LedgerScheme = AlertScheme | 'drift' | 'stale';

export interface Claim {
  scheme: LedgerScheme;
  /** A bank, an index, or nothing where the scheme has one alert. */
  subject: string;
  /** `worsen` is bad news that has been settled, and `improve` good news. */
  kind: 'provisional' | 'worsen' | 'withdraw' | 'improve';
  /** Claims with the same key take each other's place: a shock's is its date, and a fault of the feed has its topic. */
  key: string;
  /** The rating, the class, the grade's place from A, or a shock's depth. */
  level: number;
  severity: Severity;
}

/** A shock on a new date is new bad news, however grave the last one was. */
export const isDated = (scheme: LedgerScheme): boolean => scheme === 'shock' || scheme === 'market';

export const alertIdOf = (scheme: LedgerScheme, subject: string): string => (subject ? `${scheme}:${subject}` : scheme);

function kindOf({ status, direction }: { status: string; direction?: string }): Claim['kind'] {
  if (status === 'provisional') return status;
  return status === 'withdrawn' ? 'withdraw' : direction === 'upgrade' ? 'improve' : 'worsen';
}

/** Undefined for an event that bears on no alert. */
export function claimOf(event: MonitorEvent): Claim | undefined {
  const plain = { key: '', level: 0, severity: event.severity };
  const turn = (isBad: boolean): typeof plain & Pick<Claim, 'kind'> => ({
    ...plain,
    kind: isBad ? 'worsen' : 'improve',
  });
  switch (event.type) {
    case 'transition':
      // A refit's event does not say whether the class is now the top one. The standings do.
      if (event.cause === 'refit') return undefined;
      return { ...plain, scheme: event.scheme, subject: event.bank, kind: kindOf(event), level: event.to };
    case 'grade': {
      const level = GRADES.indexOf(event.to);
      return {
        key: '',
        scheme: 'grade',
        subject: event.bank,
        kind: kindOf(event),
        level,
        severity: gradeSeverity(level),
      };
    }
    case 'shock': {
      const level = shockDepth(event.severity, event.return);
      return { ...plain, scheme: 'shock', subject: event.bank, kind: kindOf(event), key: event.date, level };
    }
    case 'market':
      return { ...plain, scheme: 'market', subject: event.index, kind: kindOf(event), key: event.date };
    case 'watchlist':
      return { ...turn(event.action === 'enter'), scheme: 'watchlist', subject: event.bank };
    case 'halt':
      return { ...turn(event.status === 'halted'), scheme: 'halt', subject: event.bank, key: event.evidence };
    case 'feed':
      return { ...turn(event.status !== 'recovered'), scheme: 'feed', subject: '', key: event.topic };
    case 'model':
      return { ...turn(event.action === 'drift'), scheme: 'drift', subject: '' };
    case 'stale':
      // The daily state knows which closes are stale. Quotes are not stored, so what they raise is kept here.
      if (event.feed === 'closes') return undefined;
      return { ...turn(event.status === 'stale'), scheme: 'stale', subject: event.instrument };
    default:
      // A type that is declared with `hasAlert` fails to compile here, until it has a case above.
      event.type satisfies TypeWithoutAlert;
      return undefined;
  }
}
