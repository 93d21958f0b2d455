import type { Bank, Dataset } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { tradingDays } from '../../core/trading-days.js';
import type { Reading } from './catalogue.js';
import { IndicatorCalculator } from './calculator.js';

export interface DayOfReadings {
  day: Day;
  /** Later closes overwrite the readings' arrays: copy what you keep. */
  closed: readonly { bank: Bank; reading: Reading }[];
}

/** Runs the calculator over a data set, and yields each date on which a bank closed. */
export function* readingsByDay(data: Dataset, until: Day = Infinity): Generator<DayOfReadings> {
  const calculator = new IndicatorCalculator(data.banks, data.settings);
  for (const input of tradingDays(data, until)) {
    const closed = calculator.apply(input);
    if (closed.length > 0) yield { day: input.day, closed };
  }
}
