import type { Dataset } from '../../core/data.js';
import { weekOf, type Day } from '../../core/dates.js';
import type { Progress } from '../../core/errors.js';
import { compareText } from '../../core/text.js';
import { tradingDays } from '../../core/trading-days.js';
import { READING_WIDTH, type Reading } from '../indicators/catalogue.js';
import { IndicatorCalculator } from '../indicators/calculator.js';
import { isWarmedUp } from './warm-up.js';

/** The rows that a model is fitted on, by week and then by bank id. It survives a structured clone. */
export interface FitSample {
  ids: string[];
  /** Each row's place in `ids`. */
  bank: Int32Array;
  day: Int32Array;
  /** One reading a row, end to end. */
  readings: Float64Array;
}

interface Week {
  ids: string[];
  days: Day[];
  readings: Float64Array;
}

/** Keeps each bank's last warmed-up close of each week. */
export class WeeklySample {
  private readonly pastWeeks: Week[] = [];
  /** Each bank's latest close; those of the open week are not in `pastWeeks` yet. */
  private readonly latest = new Map<string, { day: Day; reading: Reading }>();
  private openWeek = -Infinity;

  /** Weeks must come in order. The reading is copied. */
  add(id: string, day: Day, reading: Reading): void {
    if (!isWarmedUp(reading)) return;
    const week = weekOf(day);
    if (week < this.openWeek) throw new RangeError('A weekly sample must be given its closes in order of date');
    if (week > this.openWeek) {
      this.pastWeeks.push(this.packOpenWeek());
      this.openWeek = week;
    }
    const known = this.latest.get(id);
    if (!known) {
      this.latest.set(id, { day, reading: reading.slice() });
    } else if (day >= known.day) {
      known.day = day;
      known.reading.set(reading);
    }
  }

  /** All that has been added so far. More may be added afterwards. */
  toSample(): FitSample {
    const weeks = [...this.pastWeeks, this.packOpenWeek()];
    const rowIds = weeks.flatMap((week) => week.ids);
    const ids = [...this.latest.keys()].sort(compareText);
    const places = new Map(ids.map((id, at) => [id, at]));
    const readings = new Float64Array(rowIds.length * READING_WIDTH);
    let filled = 0;
    for (const week of weeks) {
      readings.set(week.readings, filled);
      filled += week.readings.length;
    }
    const bank = Int32Array.from(rowIds, (id) => places.get(id) ?? 0);
    return { ids, bank, day: Int32Array.from(weeks.flatMap((week) => week.days)), readings };
  }

  private packOpenWeek(): Week {
    const rows = [...this.latest]
      .filter(([, { day }]) => weekOf(day) === this.openWeek)
      .sort(([left], [right]) => compareText(left, right));
    const readings = new Float64Array(rows.length * READING_WIDTH);
    rows.forEach(([, { reading }], row) => readings.set(reading, row * READING_WIDTH));
    return { ids: rows.map(([id]) => id), days: rows.map(([, { day }]) => day), readings };
  }
}

/** Pass a fresh `calculator` of your own if you need the banks' windows afterwards. */
export function sampleDataset(
  data: Dataset,
  until: Day = Infinity,
  progress?: Progress,
  calculator: IndicatorCalculator = new IndicatorCalculator(data.banks, data.settings),
): FitSample {
  const sample = new WeeklySample();
  const days = data.prices.day;
  const span = Math.min(until, days[days.length - 1]) - days[0];
  for (const input of tradingDays(data, until)) {
    const closed = calculator.apply(input);
    for (const { bank, reading } of closed) sample.add(bank.id, input.day, reading);
    if (closed.length > 0 && span > 0) progress?.(input.day - days[0], span);
  }
  return sample.toSample();
}
