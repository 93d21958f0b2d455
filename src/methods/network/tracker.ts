import type { Split } from '../../core/data.js';
import { monthOf, toDay, weekOf, type Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import type { NetworkSettings, Settings } from '../../core/settings.js';
import type { FrozenEdges, NetworkView } from '../../protocol/network.js';
import { jobFor, whyTooFewBanks, type BootstrapJob } from './bootstrap.js';
import { figuresOf } from './figures.js';
import { unpackEdges } from './frozen-edges.js';
import { History, type HistoryState, type NetworkClose } from './history.js';
import { nextLeaders } from './leaders.js';
import { byId, bySize, NO_PRICES, selectBanks, type Selection } from './membership.js';
import { whyTooShort } from './panel.js';
import { Quantilograms } from './quantilogram.js';
import { whyNoEdgeCanPass } from './significance.js';

/** A stored format. */
export interface TrackerState {
  history: HistoryState;
  frozen: FrozenEdges | null;
}

const PERIOD_OF = {
  weekly: weekOf,
  monthly: monthOf,
  quarterly: (day: Day): number => Math.floor(monthOf(day) / 3),
};

/**
 * The network on a rolling window. It keeps the returns of every bank, so that the members can change at a bootstrap.
 * Between two bootstraps the edges are frozen, while their weights follow the window.
 */
export class NetworkTracker {
  private readonly settings: NetworkSettings;
  private history: History;
  private frozen: FrozenEdges | null = null;

  constructor(settings: Settings) {
    this.settings = settings.network;
    this.history = new History(this.settings, this.settings.window);
  }

  static restore(settings: Settings, state: TrackerState): NetworkTracker {
    const tracker = new NetworkTracker(settings);
    tracker.history = new History(settings.network, settings.network.window, state.history);
    tracker.frozen = structuredClone(state.frozen);
    return tracker;
  }

  save(): TrackerState {
    return { history: this.history.save(), frozen: structuredClone(this.frozen) };
  }

  /** Takes a sealed date: the banks that closed on it, in any order, and the splits that take effect on it. */
  push(day: Day, closes: readonly NetworkClose[], splits: readonly Split[]): void {
    this.history.push(day, closes, splits);
  }

  /** Whether the schedule asks for new edges. It never does while `bootstrapJob` would throw. */
  bootstrapDue(): boolean {
    const { schedule } = this.settings;
    if (schedule === 'never') return false;
    const periodOf = PERIOD_OF[schedule];
    const today = this.history.days.at(-1);
    if (today === undefined || (this.frozen && periodOf(toDay(this.frozen.date)) >= periodOf(today))) return false;
    return this.whyNotReady() === undefined;
  }

  /** Today's bootstrap, over the largest banks that have a whole window. */
  bootstrapJob(): BootstrapJob {
    const obstacle = this.whyNotReady();
    if (obstacle) throw new InputError(obstacle);
    const selection = this.select(bySize(this.history, this.history.ids), this.settings.banks);
    // Otherwise a bank that left the market long ago would be listed as left out for ever.
    const leftOut = selection.leftOut.filter(({ reason }) => reason !== NO_PRICES);
    return jobFor({ ...selection, leftOut }, this.settings);
  }

  freeze(edges: FrozenEdges): void {
    this.frozen = structuredClone(edges);
  }

  /** Today's figures on the frozen edges. It keeps no state, so the caller passes in the last view's leaders. */
  view(previousLeaders: readonly string[] = []): NetworkView | { reason: string } {
    const { frozen } = this;
    if (!frozen) return { reason: this.whyNotReady() ?? 'no bootstrap has tested the edges yet.' };
    const shortfall = this.whyWindowIsShort();
    if (shortfall) return { reason: shortfall };
    const selection = this.select(frozen.ids);
    const tooFew = whyTooFewBanks(selection);
    if (tooFew) return { reason: tooFew };

    const { panel, hits, leftOut } = selection;
    const quantilograms = new Quantilograms(hits, panel.days.length, this.settings.tau, 1);
    const figures = figuresOf(panel, quantilograms, unpackEdges(frozen, panel.ids));
    return {
      ...figures,
      bootstrap_date: frozen.date,
      left_out: [...structuredClone(frozen.left_out), ...leftOut].sort(byId),
      leaders: nextLeaders(previousLeaders, figures),
    };
  }

  /** Why there can be no bootstrap today; undefined where there can. */
  whyNotReady(): string | undefined {
    return (
      this.whyWindowIsShort() ?? whyNoEdgeCanPass(this.settings) ?? whyTooFewBanks(this.select(this.history.ids, 2))
    );
  }

  private whyWindowIsShort(): string | undefined {
    const { window } = this.settings;
    const dates = this.history.days.length;
    if (dates >= window) return whyTooShort(window, this.settings);
    return `the history is too short for the network: its window needs ${window} dates of returns, and has ${dates}.`;
  }

  private select(candidates: readonly string[], limit?: number): Selection {
    const { window, tau } = this.settings;
    return selectBanks(this.history, candidates, { days: this.history.days.slice(-window), tau, limit });
  }
}
