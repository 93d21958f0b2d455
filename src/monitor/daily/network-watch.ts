import type { TradingDay } from '../../core/data.js';
import type { Settings } from '../../core/settings.js';
import { slotOf } from '../../methods/indicators/catalogue.js';
import type { NetworkClose } from '../../methods/network/history.js';
import { NetworkTracker, type TrackerState } from '../../methods/network/tracker.js';
import { EVENTS, type Announcement } from '../../protocol/events.js';
import type { FrozenEdges, NetworkView } from '../../protocol/network.js';
import { aboutBankIfAny, eventId } from '../alerts/announcements.js';
import type { Standing } from './standing.js';

export interface SavedNetworkWatch {
  tracker: TrackerState;
  leaders: readonly string[] | undefined;
}

const MARKET_CAP = slotOf('MktCap');

export function networkCloses(closed: readonly Standing[]): NetworkClose[] {
  return closed.map(({ bank, indicators }) => {
    return { id: bank.id, close: indicators.lastClose, marketCapUsd: indicators.reading[MARKET_CAP] };
  });
}

/**
 * The monitor's contagion network. Each seal updates its weights, while its edges stay as the last bootstrap found
 * them.
 */
export class NetworkWatch {
  readonly tracker: NetworkTracker;
  /** The leading transmitters that have been announced. Undefined before the first bootstrap. */
  private leaders: readonly string[] | undefined;
  private cachedView: NetworkView | { reason: string } | undefined;

  constructor(settings: Settings, saved?: SavedNetworkWatch) {
    this.tracker = saved ? NetworkTracker.restore(settings, saved.tracker) : new NetworkTracker(settings);
    this.leaders = saved?.leaders;
  }

  view(): NetworkView | { reason: string } {
    return (this.cachedView ??= this.tracker.view(this.leaders));
  }

  /**
   * Undefined where there are no figures. Before the first bootstrap it is cheaper than `view`, which works out the
   * reason.
   */
  figures(): NetworkView | undefined {
    const view = this.leaders && this.view();
    return view && 'index' in view ? view : undefined;
  }

  freeze(edges: FrozenEdges): void {
    this.tracker.freeze(edges);
    this.cachedView = undefined;
    if (this.leaders) return;
    // Banks that lead from the start are not announced as new leaders.
    const view = this.view();
    this.leaders = 'leaders' in view ? view.leaders : [];
  }

  push({ day, splits }: TradingDay, closed: readonly Standing[]): void {
    this.tracker.push(day, networkCloses(closed), splits);
    this.cachedView = undefined;
  }

  announce(date: string, standings: ReadonlyMap<string, Standing>, events: Announcement[] | undefined): void {
    const view = this.figures();
    if (!view) return;
    const newLeaders = view.leaders.filter((id) => !this.leaders?.includes(id));
    this.leaders = view.leaders;
    if (!events) return;
    const common = {
      type: 'network',
      date,
      index: view.index,
      density: view.density,
      severity: EVENTS.network.severity(),
      page: false,
    } as const;
    const banks = view.banks.map(({ id, transmission, reception, net }) => ({ id, transmission, reception, net }));
    events.push({ id: eventId('network', 'update', date), ...common, action: 'update', banks });
    for (const id of newLeaders) {
      events.push({
        id: eventId('network', 'leader', id, date),
        ...common,
        ...aboutBankIfAny(standings.get(id)?.bank),
        action: 'leader',
        banks: banks.filter((bank) => bank.id === id),
      });
    }
  }

  save(): SavedNetworkWatch {
    return { tracker: this.tracker.save(), leaders: this.leaders };
  }
}
