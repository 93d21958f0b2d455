// Gives new banks a past: their history is run in a state of its own (`own`), which is then merged into the saved state of
// the banks that were there already (`host`).
import { emptyDay, type Bank, type TradingDay } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import type { Settings } from '../../core/settings.js';
import { IndicatorCalculator } from '../../methods/indicators/calculator.js';
import { History, type HistoryState } from '../../methods/network/history.js';
import { networkCloses } from '../daily/network-watch.js';
import { ANNOUNCE_NONE, sealDate } from '../daily/seal-date.js';
import type { Seal } from '../daily/seal.js';
import { DailyState, type SavedDailyState } from '../daily/state.js';
import type { Waypoint } from './sealed-dates.js';

/** The network keeps all banks' returns on the same dates, so the new banks' returns are taken on the host's dates. */
class NetworkGraft {
  private readonly history: History;
  private readonly calendar: Set<Day>;

  constructor(
    private readonly host: HistoryState,
    settings: Settings,
  ) {
    this.history = new History(settings.network, Infinity);
    this.calendar = new Set(host.days);
  }

  /** `seal` is undefined on a date on which the new banks had no close. */
  push({ day, splits }: TradingDay, seal: Seal | undefined): void {
    const isCounted = this.calendar.has(day) || day < this.host.days[0];
    // A placeholder close keeps the date even where no new bank traded.
    const nobody = this.calendar.has(day) ? [{ id: '', close: 1, marketCapUsd: NaN }] : [];
    this.history.push(day, isCounted ? [...nobody, ...networkCloses(seal?.closed ?? [])] : [], splits);
  }

  merged(): HistoryState {
    const { host } = this;
    const own = this.history.save();
    const banks = [...host.banks];
    const places = own.banks.map((bank) => {
      if (bank.id === '') return -1;
      const known = banks.findIndex(({ id }) => id === bank.id);
      return known < 0 ? banks.push(bank) - 1 : ((banks[known] = bank), known);
    });
    const returns = host.returns.map((old, at) => {
      const row = new Float64Array(banks.length).fill(NaN);
      row.set(old);
      own.returns[own.days.indexOf(host.days[at])].forEach(
        (value, from) => places[from] >= 0 && (row[places[from]] = value),
      );
      return row;
    });
    return { banks, days: host.days, returns };
  }
}

/** Where both states follow an index, the one with the later close is kept. */
function grafted(host: SavedDailyState, own: SavedDailyState, banks: readonly Bank[]): SavedDailyState {
  const ids = new Set(banks.map(({ id }) => id));
  const isOwn = (id: string): boolean =>
    ids.has(id) ||
    (own.market.indexPaths.get(id)?.lastDay ?? NaN) > (host.market.indexPaths.get(id)?.lastDay ?? -Infinity);
  const closeWatch = [...host.closeWatch.filter(([id]) => !isOwn(id)), ...own.closeWatch.filter(([id]) => isOwn(id))];
  const market = {
    usdRates: new Map([...host.market.usdRates, ...own.market.usdRates]),
    indexPaths: new Map([...host.market.indexPaths, ...[...own.market.indexPaths].filter(([id]) => isOwn(id))]),
  };
  // The watchlist compares a bank with all the others, so a new bank can join it only on the dates that follow.
  const standings = new Map(host.standings);
  for (const [id, standing] of own.standings) standings.set(id, { ...standing, onWatchlist: false });
  return { ...host, closeWatch, market, standings };
}

/** The waypoint as it would be had the banks been there all along. `days` must not go beyond it. */
export function withNewcomers(
  { through, state: host, marks }: Waypoint,
  banks: readonly Bank[],
  days: readonly TradingDay[],
  settings: Settings,
  onSeal: (seal: Seal) => void,
): Waypoint {
  const alone = new DailyState(new IndicatorCalculator(banks, settings), host.model, false);
  const network = host.network && new NetworkGraft(host.network.tracker.history, settings);
  const inputs = new Map(host.network?.tracker.history.days.map((day) => [day, emptyDay(day)]));
  for (const input of days) inputs.set(input.day, input);
  for (const input of [...inputs.values()].sort((one, other) => one.day - other.day)) {
    const seal = sealDate(alone, input, ANNOUNCE_NONE);
    network?.push(input, seal);
    if (seal) onSeal(seal);
  }
  const state = grafted(host, alone.save(), banks);
  if (host.network && network)
    state.network = { ...host.network, tracker: { ...host.network.tracker, history: network.merged() } };
  return { through, state, marks: new Map([...marks, ...alone.calculator.mark(through, Infinity)]) };
}
