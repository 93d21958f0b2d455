import type { Bank, Dataset } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { tradingDays } from '../../core/trading-days.js';
import { gradeOrNull, type Grade, type ShockKind } from '../../protocol/grades.js';
import type { Reading } from '../indicators/catalogue.js';
import { IndicatorCalculator } from '../indicators/calculator.js';
import { probabilityOf, type Grading } from './grader.js';
import { isMarketWide } from './market-move.js';

export interface GradedClose {
  bank: Bank;
  grading: Grading;
  isMarketWide: boolean;
  /** The array is overwritten by later closes: copy what you keep. */
  reading: Reading;
}

/** Grades a data set, and yields each date on which a bank closed. It needs no model. */
export function* gradesByDay(data: Dataset, until: Day = Infinity): Generator<{ day: Day; closed: GradedClose[] }> {
  const calculator = new IndicatorCalculator(data.banks, data.settings);
  for (const input of tradingDays(data, until)) {
    const closed = calculator.apply(input).map(({ bank, reading, grader: { last } }): GradedClose => {
      const isWide = last.shock !== undefined && isMarketWide(last, calculator.marketMove(bank), data.settings.grade);
      return { bank, grading: { ...last }, isMarketWide: isWide, reading };
    });
    if (closed.length > 0) yield { day: input.day, closed };
  }
}

/** A row of `tailwatch grades`. The figures and the grade are null until the bank has warmed up. */
export interface GradeRow {
  date: string;
  id: string;
  downside_volatility: number | null;
  drawdown: number | null;
  peak_beta: number | null;
  probability: number | null;
  grade: Grade | null;
  shock: ShockKind | null;
  market_wide: boolean;
}

export function gradeRow(day: Day, { bank, grading, isMarketWide }: GradedClose): GradeRow {
  const grade = gradeOrNull(grading.grade);
  return {
    date: formatDay(day),
    id: bank.id,
    downside_volatility: grade && grading.downsideVolatility,
    drawdown: grade && grading.drawdown,
    peak_beta: grade && grading.peakBeta,
    probability: grade && probabilityOf(grading),
    grade,
    shock: grading.shock ?? null,
    market_wide: isMarketWide,
  };
}
