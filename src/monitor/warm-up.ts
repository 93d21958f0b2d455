import type { Dataset } from '../core/data.js';
import type { Day } from '../core/dates.js';
import { closingDates, tradingDays } from '../core/trading-days.js';
import { IndicatorCalculator } from '../methods/indicators/calculator.js';
import type { Model } from '../methods/clusters/model-file.js';
import { checkModelFits } from './daily/model-swap.js';
import { DailyState } from './daily/state.js';
import { AcceptedMessages } from './intake/accepted-messages.js';
import { fingerprintOf } from './intake/fingerprint.js';
import { inputsOf } from './intake/inputs.js';
import { OpenDates } from './intake/open-dates.js';
import { SealedDates } from './intake/sealed-dates.js';
import type { Checkpoint } from './monitor.js';
import { ANNOUNCE_NONE, sealDate } from './daily/seal-date.js';
import { historyDay, type HistoryDay } from './views/history-day.js';
import type { YearlyContext } from './views/yearly-context.js';

/**
 * Runs a data set up to `until`, announcing nothing. It yields the history, and returns a monitor's first checkpoint.
 * Reports and splits that the data set dates later are kept to count from their dates, as they do in a replay.
 */
export function* warmUp(
  data: Dataset,
  model: Model,
  until: Day,
  context: YearlyContext,
): Generator<HistoryDay, Checkpoint> {
  const { banks, settings } = data;
  checkModelFits(model, settings.method);
  const dates = closingDates(data.prices, until);
  const lastSealed = dates.at(-1) ?? -Infinity;
  const settledThrough = dates.at(-1 - settings.alerts.correction_dates) ?? -Infinity;
  const state = new DailyState(new IndicatorCalculator(banks, settings), model, true);
  const accepted = new AcceptedMessages();
  const open = new OpenDates();
  let sealed: SealedDates | undefined;

  for (const whole of tradingDays(data)) {
    const input = whole.day <= until ? whole : { ...whole, closes: [], fx: [] };
    for (const each of inputsOf(input)) {
      accepted.add(fingerprintOf(each));
      if (input.day > lastSealed) open.put(each);
    }
    if (input.day > lastSealed) continue;
    if (input.day > settledThrough) sealed ??= SealedDates.startingAt(state, settledThrough);
    const seal = sealDate(state, input, ANNOUNCE_NONE);
    sealed?.record(input);
    if (seal) yield historyDay(seal, context);
  }
  return {
    settings,
    banks,
    lastSealed,
    jumpedTo: -Infinity,
    revisions: 0,
    sealed: (sealed ?? SealedDates.startingAt(state, settledThrough)).save(),
    open: open.save(),
    accepted: accepted.save(),
  };
}
