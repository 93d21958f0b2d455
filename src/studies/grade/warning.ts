// How long before each failure the grade and its rivals gave warning.
import { formatDay, type Day } from '../../core/dates.js';
import { gradeOrNull, type Grade } from '../../protocol/grades.js';
import type { Failure } from './failure-dates.js';
import { byPredictor, type Figures, type Predictor } from './predictors.js';

export const MONTH_DAYS = 30;

/** A failed bank's graded closes in the test, none of them on or after the day of its failure. */
export interface GradePath {
  failure: Failure;
  closes: (Figures & { day: Day })[];
}

export interface Spell {
  /** Calendar days from the start of the spell that lasted until the failure; 0 is a miss. */
  days: number;
  /** True if the spell was running at the bank's first close in the test. It is then counted from there. */
  from_start: boolean;
  /** Whether the warning was on a month before, in this spell or another. Null where the test had not begun. */
  month_ahead: boolean | null;
}

export interface GradeWarning {
  id: string;
  date: string;
  grade_month_ahead: Grade | null;
  grade_on_eve: Grade | null;
  /** Null for a predictor that the bank lacked, or that has no level to reach. */
  spells: Record<Predictor, Spell | null>;
}

/** A predictor warns from its value in `levels` on. The path must have a close. */
export function warningOf({ failure, closes }: GradePath, levels: Record<Predictor, number>): GradeWarning {
  const eve = closes[closes.length - 1];
  const monthAhead = closes.findLast(({ day }) => day <= failure.day - MONTH_DAYS);
  const spellOf = (predictor: Predictor): Spell | null => {
    if (Number.isNaN(levels[predictor] + eve[predictor])) return null;
    const warns = (close: Figures): boolean => close[predictor] >= levels[predictor];
    const start = closes.findLastIndex((close) => !warns(close)) + 1;
    return {
      days: failure.day - (closes.at(start)?.day ?? failure.day),
      from_start: start === 0,
      month_ahead: monthAhead ? warns(monthAhead) : null,
    };
  };
  return {
    id: failure.id,
    date: formatDay(failure.day),
    grade_month_ahead: gradeOrNull(monthAhead?.grade ?? NaN),
    grade_on_eve: gradeOrNull(eve.grade),
    spells: byPredictor(spellOf),
  };
}
