import type { Dataset } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { MAX_NETWORK_BANKS } from '../../core/settings.js';
import type { LeftOut } from '../../protocol/network.js';
import { jobFor, testInWorkers, type BootstrapJob, type BootstrapOptions } from './bootstrap.js';
import { banksInScope, networkDays, type Scope } from './days.js';
import { figuresOf, type Figures } from './figures.js';
import { History } from './history.js';
import { bySize, selectBanks } from './membership.js';
import { whyTooShort } from './panel.js';
import { quantilogramsOf, type Quantilograms } from './quantilogram.js';
import type { PairTests } from './significance.js';

export interface WindowScope extends Scope {
  /** Takes this many of the latest dates up to `to`, in place of `from`. */
  dates?: number;
  /** Takes only this many banks: the largest that have a whole window. */
  largest?: number;
}

/** The network on one window, with the test of every pair. */
export interface NetworkEstimate extends PairTests {
  /** The order of the banks in `quantilograms`, `p` and `adjacency`. */
  ids: string[];
  quantilograms: Quantilograms;
  figures: Figures;
  leftOut: LeftOut[];
}

export interface Pair {
  from: string;
  to: string;
  /** The cross-quantilogram at lags 1, 2 and so on. */
  rho: number[];
  q: number;
  p: number;
  edge: boolean;
}

/** Drops the first few dates, on which a bank that was on holiday when the history began has no return yet. */
function usableDays(history: History, carryDates: number): Day[] {
  const { days } = history;
  let start = 0;
  for (const id of history.ids) {
    const first = history.series(id, days.length).findIndex((value) => !Number.isNaN(value));
    if (first <= carryDates) start = Math.max(start, first);
  }
  return days.slice(start);
}

function cutWindow(days: Day[], { from = -Infinity, dates }: WindowScope): Day[] {
  if (dates === undefined) return days.filter((day) => day >= from);
  if (days.length >= dates) return days.slice(-dates);
  throw new InputError(`the history is too short for a window of ${dates} dates: it has ${days.length} with returns.`);
}

/** Takes returns on the whole history, then cuts the window. With no bounds, the window is the whole history. */
export function windowJob(data: Dataset, scope: WindowScope = {}): BootstrapJob {
  const settings = data.settings.network;
  const history = new History(settings, Infinity);
  for (const { day, closes, splits } of networkDays(data, scope)) history.push(day, closes, splits);
  const days = cutWindow(usableDays(history, settings.carry_dates), scope);
  const shortfall = whyTooShort(days.length, settings);
  if (shortfall) throw new InputError(shortfall);

  const candidates = bySize(history, banksInScope(data, scope));
  const selection = selectBanks(history, candidates, { days, tau: settings.tau, limit: scope.largest });
  if (selection.panel.ids.length > MAX_NETWORK_BANKS) {
    throw new InputError(
      `${selection.panel.ids.length} banks are too many for a network, whose work grows with their square: ` +
        `take at most ${MAX_NETWORK_BANKS}, with --largest or --bank.`,
    );
  }
  return jobFor(selection, settings);
}

export async function estimateNetwork(
  data: Dataset,
  scope: WindowScope = {},
  options: BootstrapOptions = {},
): Promise<NetworkEstimate> {
  const job = windowJob(data, scope);
  const { panel, leftOut, settings } = job;
  const tests = await testInWorkers(job, options);
  const quantilograms = quantilogramsOf(panel.returns, settings.tau, settings.lags);
  const figures = figuresOf(panel, quantilograms, tests.adjacency);
  return { ...tests, ids: panel.ids, quantilograms, figures, leftOut };
}

/** Every ordered pair of two banks. */
export function* pairsOf({ ids, quantilograms, p, adjacency }: NetworkEstimate): Generator<Pair> {
  for (const [from, fromId] of ids.entries()) {
    for (const [to, toId] of ids.entries()) {
      if (from === to) continue;
      const pair = from * ids.length + to;
      const rho = Array.from({ length: quantilograms.lags }, (_, at) => quantilograms.rho(from, to, at + 1));
      yield { from: fromId, to: toId, rho, q: quantilograms.q(from, to), p: p[pair], edge: adjacency[pair] === 1 };
    }
  }
}
