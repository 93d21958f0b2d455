// Judges the grade by the seals of a replay, beside volatility and the clusters' score.
import type { Day } from '../../core/dates.js';
import { orNull, ratio } from '../../core/numbers.js';
import type { Settings } from '../../core/settings.js';
import { sumPresent } from '../../methods/clusters/points.js';
import { probabilityOf } from '../../methods/grade/grader.js';
import { slotOf } from '../../methods/indicators/catalogue.js';
import type { Seal } from '../../monitor/daily/seal.js';
import type { Standing } from '../../monitor/daily/standing.js';
import { GRADE_D, GRADES, type Grade } from '../../protocol/grades.js';
import type { FailureDates } from './failure-dates.js';
import { JudgedRows, type Ripe } from './judged-rows.js';
import { PageTally, type PageFigures } from './pages.js';
import { averagePrecision, levelReachedBy } from './precision.js';
import { byPredictor, PREDICTORS, type Figures, type Predictor } from './predictors.js';
import { warningOf, type GradePath, type GradeWarning } from './warning.js';

const VOLATILITY = slotOf('Volatility');

export interface Precision {
  predictor: Predictor;
  /** How many judged rows have a value of this predictor. */
  rows: number;
  collapses: number;
  average_precision: number | null;
  /** The value from which a rival predictor warns, set so that it warns as often as the grade is at D or E. */
  warning_level: number | null;
}

export interface CollapseRate {
  grade: Grade | 'all';
  rows: number;
  collapses: number;
  observed: number | null;
  /** The mean of those rows' probabilities. */
  predicted: number | null;
}

export interface GradeResult extends PageFigures {
  /** How many banks had a grade at some close of the test. */
  banks: number;
  collapsed_banks: number;
  precision: Precision[];
  rates: CollapseRate[];
  /** One for each bank's first failure, if the test has its prices up to then. */
  warnings: GradeWarning[];
}

type Rows = Ripe<keyof Figures>;

function figuresOf({ indicators: { grader, reading }, assessment }: Standing): Figures {
  const { last } = grader;
  return {
    grade: last.grade,
    probability: probabilityOf(last),
    volatility: reading[VOLATILITY],
    score: assessment.score,
  };
}

function warningLevels({ figures }: Rows): Record<Predictor, number> {
  const share = figures.grade.filter((grade) => grade >= GRADE_D).length / figures.grade.length;
  return byPredictor((predictor) => (predictor === 'grade' ? GRADE_D : levelReachedBy(figures[predictor], share)));
}

function precisionOf(predictor: Predictor, { figures, collapsed }: Rows, level: number): Precision {
  const values = figures[predictor === 'grade' ? 'probability' : predictor];
  const outcomes = collapsed.filter((_, row) => !Number.isNaN(values[row]));
  return {
    predictor,
    rows: outcomes.length,
    collapses: outcomes.filter(Boolean).length,
    average_precision: orNull(averagePrecision(values, collapsed)),
    warning_level: predictor === 'grade' ? null : orNull(level),
  };
}

function rateOf(grade: CollapseRate['grade'], { figures, collapsed }: Rows): CollapseRate {
  const isOfGrade = (_: unknown, row: number): boolean => grade === 'all' || GRADES[figures.grade[row]] === grade;
  const probabilities = figures.probability.filter(isOfGrade);
  const rows = probabilities.length;
  const collapses = collapsed.filter(isOfGrade).filter(Boolean).length;
  const perRow = (total: number): number | null => orNull(ratio(total, rows));
  return { grade, rows, collapses, observed: perRow(collapses), predicted: perRow(sumPresent(probabilities)) };
}

export class GradeStudy {
  private readonly paths: Map<string, GradePath>;
  private readonly rows: JudgedRows<keyof Figures>;
  private readonly pages: PageTally;
  private readonly banks = new Set<string>();

  constructor(
    private readonly settings: Settings,
    failures: FailureDates,
  ) {
    this.paths = new Map(failures.first.map((failure) => [failure.id, { failure, closes: [] }]));
    this.rows = new JudgedRows([...PREDICTORS, 'probability'], failures);
    this.pages = new PageTally(failures);
  }

  /** Call it for every sealed date. One without `events` belongs to the warm-up. */
  observe(seal: Seal): void {
    const { input, closed, events } = seal;
    const indicators = closed.map((standing) => standing.indicators);
    this.rows.observe(input, indicators, events !== undefined, (_, at) => figuresOf(closed[at]));
    if (!events) return;
    this.pages.observe(seal);
    for (const standing of closed) {
      if (Number.isNaN(standing.indicators.grader.last.grade)) continue;
      this.banks.add(standing.bank.id);
      const path = this.paths.get(standing.bank.id);
      // The close of the day itself is news of the failure, and no warning of it.
      if (path && input.day < path.failure.day) path.closes.push({ ...figuresOf(standing), day: input.day });
    }
  }

  /** The paths of the failures up to `lastFailure` that have a recent close before them. */
  judgedPaths(lastFailure: Day): GradePath[] {
    return [...this.paths.values()].filter(
      ({ failure: { day }, closes }) =>
        day <= lastFailure && day - (closes.at(-1)?.day ?? -Infinity) <= this.settings.alerts.rank_lapse_days,
    );
  }

  result(lastFailure: Day): GradeResult {
    const rows = this.rows.ripe();
    const levels = warningLevels(rows);
    return {
      banks: this.banks.size,
      collapsed_banks: rows.collapsedBanks,
      precision: PREDICTORS.map((predictor) => precisionOf(predictor, rows, levels[predictor])),
      rates: [...GRADES, 'all' as const].map((grade) => rateOf(grade, rows)),
      warnings: this.judgedPaths(lastFailure).map((path) => warningOf(path, levels)),
      ...this.pages.figures(this.settings.method.days_per_year),
    };
  }
}
