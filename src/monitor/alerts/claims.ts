// Translates an event into a claim: which alert it concerns, and whether it raises, ends or withdraws it.
import type { AlertScheme } from '../../protocol/alerts.js';
import type { MonitorEvent, TypeWithoutAlert } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { GRADES } from '../../protocol/grades.js';
import { gradeSeverity, shockDepth } from './grade-events.js';

/** The kinds of alert. The ledger keeps `drift` and `stale` too, but the API does not list them as alerts. */
export type LedgerScheme = AlertScheme | 'drift' | 'stale';

export interface Claim {
  scheme: LedgerScheme;
  /** A bank or an index. It is empty for `feed` and `drift`, which have one alert each. */
  subject: string;
  /**
   * `provisional` is bad news that waits for a close, which makes it `worsen` or `withdraw`. `improve` is good news.
   */
  kind: 'provisional' | 'worsen' | 'withdraw' | 'improve';
  /** A claim replaces an earlier one with the same key. A shock's key is its date, and a feed fault's is its topic. */
  key: string;
  /** The rating, the ART class, the grade (0 for A), or `shockDepth`. */
  level: number;
  severity: Severity;
}

/** Whether each date counts by itself: a shock on a new date pages again, however grave the last one was. */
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
      // A refit's event does not say whether the class is now the top one, so reconcile.ts updates the alert.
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
      // The daily state remembers which closes are stale. Nothing else remembers stale quotes, so the ledger does.
      if (event.feed === 'closes') return undefined;
      return { ...turn(event.status === 'stale'), scheme: 'stale', subject: event.instrument };
    default:
      // A type that is declared with `hasAlert` fails to compile here, until it has a case above.
      event.type satisfies TypeWithoutAlert;
      return undefined;
  }
}
