import type { Day } from '../../core/dates.js';
import { isWorse } from '../../monitor/alerts/announcements.js';
import type { Seal } from '../../monitor/daily/seal.js';
import type { Standing } from '../../monitor/daily/standing.js';
import type { VolatilityBaseline } from './baseline.js';
import { isFlagged, PAGED_RATING } from './signals.js';

/** `paged_downgrade` is the part of `downgrade` that ends in rating 1 or 2. */
export const ALERT_KINDS = ['downgrade', 'paged_downgrade', 'art_downgrade', 'watchlist', 'baseline'] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

export const WATCHLISTS = ['watchlist', 'baseline'] as const;

export interface RaisedAlert {
  kind: AlertKind;
  bank: string;
  day: Day;
  /** The date on which the bank regained its former class, or left the list. Losing its rank does not count. */
  reversedOn?: Day;
}

interface OpenAlert {
  alert: RaisedAlert;
  standing: Standing;
  isReversed(): boolean;
}

/** The alerts of the test, and when each was taken back. */
export class AlertLog {
  readonly alerts: RaisedAlert[] = [];
  /** The last date on which each bank had a rank. */
  readonly lastRanked = new Map<string, Day>();
  private open: OpenAlert[] = [];
  private readonly listed = { watchlist: new Set<Standing>(), baseline: new Set<Standing>() };

  constructor(private readonly baseline: VolatilityBaseline) {}

  /** Call it for the warm-up too, so that a bank already on a list is not counted as entering on the first day. */
  observe(seal: Seal): void {
    const { state, input } = seal;
    for (const { bank } of state.ranked) this.lastRanked.set(bank.id, input.day);
    this.open = this.open.filter((open) => {
      if (!Number.isNaN(open.standing.rank) && open.isReversed()) open.alert.reversedOn = input.day;
      return open.alert.reversedOn === undefined;
    });
    this.logDowngrades(seal);
    for (const list of WATCHLISTS) this.logEntries(seal, list);
  }

  private raise(kind: AlertKind, day: Day, standing: Standing, isReversed: () => boolean): void {
    const alert = { kind, bank: standing.bank.id, day };
    this.alerts.push(alert);
    this.open.push({ alert, standing, isReversed });
  }

  private logDowngrades({ state, input, events = [] }: Seal): void {
    for (const event of events) {
      // A change that comes of ART's monthly refit pages nobody.
      if (event.type !== 'transition' || event.direction !== 'downgrade' || event.cause !== 'market') continue;
      const standing = state.standings.get(event.bank);
      if (!standing) continue;
      const { scheme, from, to } = event;
      const held = standing[scheme];
      const isBack = (): boolean => !Number.isNaN(held.shown) && !isWorse(scheme, held.level, from);
      this.raise(scheme === 'art' ? 'art_downgrade' : 'downgrade', input.day, standing, isBack);
      if (scheme === 'cluster' && to <= PAGED_RATING) this.raise('paged_downgrade', input.day, standing, isBack);
    }
  }

  private logEntries({ state, input, events }: Seal, list: (typeof WATCHLISTS)[number]): void {
    const isOn = (standing: Standing): boolean => isFlagged(list, standing, this.baseline);
    const members = state.ranked.filter(isOn);
    for (const standing of members) {
      if (events && !this.listed[list].has(standing)) this.raise(list, input.day, standing, () => !isOn(standing));
    }
    this.listed[list] = new Set(members);
  }
}
