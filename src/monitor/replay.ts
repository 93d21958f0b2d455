import type { Dataset } from '../core/data.js';
import { MS_PER_DAY, type Day } from '../core/dates.js';
import { InputError } from '../core/errors.js';
import { describeSpan, tradingDays } from '../core/trading-days.js';
import { IndicatorCalculator } from '../methods/indicators/calculator.js';
import { ThreadedCalculator } from '../methods/indicators/threaded-calculator.js';
import type { Model } from '../methods/clusters/model-file.js';
import { runBootstrap } from '../methods/network/bootstrap.js';
import type { MonitorEvent } from '../protocol/events.js';
import { numbered } from './alerts/announcements.js';
import { checkModelFits } from './daily/model-swap.js';
import type { Seal } from './daily/seal.js';
import { DailyState } from './daily/state.js';
import { ANNOUNCE_NONE, sealDate } from './daily/seal-date.js';

export interface ReplayOptions {
  /** Earlier history only warms up. */
  from?: Day;
  to?: Day;
  /** Also compute the contagion network, which takes far longer than the rest. */
  network?: boolean;
  /** Compute the indicators in a second thread. The seals' banks then have readings, and no windows to peek at. */
  inThread?: boolean;
}

/** Seals each date of a data set in turn, warm-up dates included. The caller pulls, so nothing piles up. */
export function* replaySeals(data: Dataset, model: Model, options: ReplayOptions = {}): Generator<Seal> {
  checkModelFits(model, data.settings.method);
  const { from = -Infinity, to = Infinity, network = false, inThread = false } = options;
  const threaded = inThread ? new ThreadedCalculator(data, to) : undefined;
  try {
    const state = new DailyState(threaded ?? new IndicatorCalculator(data.banks, data.settings), model, network);
    for (const input of tradingDays(data, to)) {
      if (input.day >= from && state.network?.tracker.bootstrapDue()) {
        state.network.freeze(runBootstrap(state.network.tracker.bootstrapJob()));
      }
      const seal = sealDate(state, input, from);
      if (seal) yield seal;
    }
  } finally {
    threaded?.stop();
  }
}

/** With no clock to read, an event's time is the end of its date. */
export function* eventsOfSeals(seals: Iterable<Seal>): Generator<MonitorEvent> {
  let lastSeq = 0;
  for (const { events, input } of seals) {
    if (!events) continue;
    yield* numbered(events, lastSeq, new Date((input.day + 1) * MS_PER_DAY - 1).toISOString());
    lastSeq += events.length;
  }
}

/** The state after the last closes up to `day`. `reached` is told of each date on the way. */
export function stateOn(data: Dataset, model: Model, day: Day = Infinity, reached?: (day: Day) => void): DailyState {
  let state: DailyState | undefined;
  for (const seal of replaySeals(data, model, { from: ANNOUNCE_NONE, to: day })) {
    reached?.(seal.input.day);
    state = seal.state;
  }
  if (state && (day === Infinity || day - state.day <= data.settings.alerts.rank_lapse_days)) return state;
  throw new InputError(`no bank has a recent close on that date; ${describeSpan(data)}`);
}
