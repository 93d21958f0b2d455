// The distress grade and shocks, from a bank's prices alone. The grade is a band of the probability of collapse:
//   z = −6.98 + 1.31·ln(downside volatility) + 2.00·drawdown + 1.42·peak beta    probability = 1 / (1 + e^−z)
// Downside volatility is √(252·v), with v ← λ·v + (1−λ)·2·min(return, 0)². docs/reference/grade.md has the rest.
// Example: after 252 closes at 100 with a beta of 2, a close at 70 has a downside volatility of 95% and a drawdown of
// 30%. So z = −3.60 and the probability is 2.7%, which is grade D.
// Reference: the inputs and weights are our own, in the manner of Campbell, Hilscher and Szilagyi's (2008) logit.
import type { GradeSettings, Method, Settings } from '../../core/settings.js';
import { ANY_PRICE, GRADE_D, GRADE_E, type ShockKind } from '../../protocol/grades.js';
import { RecentMaximum } from '../estimators/recent-maximum.js';
import type { StateReader, StateWriter } from '../estimators/state.js';
import { PricePath } from './price-path.js';

/** A limit counts as reached within this, so that a fall from 100 to 90 is one of 10%. */
export const TOLERANCE = 1e-9;
const TRIGGER_PRECISION = 1e-12;

/** What one close gives. The inputs are there from the first close, but `z` and `grade` only after the warm-up. */
export interface Grading {
  price: number;
  return: number;
  downsideVolatility: number;
  drawdown: number;
  peakBeta: number;
  slide: number;
  z: number;
  /** The announced grade, from 0 for A to 4 for E. It falls at once, and is slow to rise. */
  grade: number;
  shock: ShockKind | undefined;
  /** The fall from the highest recent close, leaving out the closes before the last shock. */
  slideSinceShock: number;
}

/** The prices at or below which the next close would lower the grade, or be a shock. Missing where none would. */
export interface Triggers {
  downgradePrice: number;
  shockPrice: number;
}

const FIGURES = [
  'price',
  'return',
  'downsideVolatility',
  'drawdown',
  'peakBeta',
  'slide',
  'z',
  'grade',
  'slideSinceShock',
] as const;
const SHOCKS = [undefined, 'day', 'slide'] as const;

/** Spelt out, so that all gradings share one shape and are fast to read. */
function noGrading(): Grading {
  // prettier-ignore
  return {
    price: NaN, return: NaN, downsideVolatility: NaN, drawdown: NaN, peakBeta: NaN, slide: NaN, z: NaN, grade: NaN,
    slideSinceShock: NaN, shock: undefined,
  };
}

export const probabilityOf = ({ z }: Pick<Grading, 'z'>): number => 1 / (1 + Math.exp(-z));

/** The settings, in the form in which every close needs them. All banks share one. */
export class GradeRules {
  readonly method: Method;
  readonly grade: GradeSettings;
  /** The z at which each grade from B on begins. */
  private readonly cutoffs: number[];

  constructor({ method, grade }: Pick<Settings, 'method' | 'grade'>) {
    this.method = method;
    this.grade = grade;
    this.cutoffs = grade.thresholds.map((probability) => Math.log(probability / (1 - probability)));
  }

  gradeOf(z: number, slide: number): number {
    if (Number.isNaN(z)) return Number.NaN;
    let grade = 0;
    while (grade < GRADE_E && z >= this.cutoffs[grade]) grade++;
    return slide >= this.grade.slide_to_d - TOLERANCE ? Math.max(grade, GRADE_D) : grade;
  }
}

/** One bank's closes, as far as its grade needs them. A lower price never gives a lower z, and no index price moves it. */
export class Grader {
  /** The gradings of the last close and of the one before it. Each is overwritten two closes later, so copy what you keep. */
  last = noGrading();
  previous = noGrading();
  closesSinceShock = Infinity;
  /** Closes in a row with no shock, and none below the lowest since the last shock. */
  private calmCloses = Infinity;
  private lowSinceShock = NaN;
  private closes = 0;
  private downsideVariance: number;
  private peakBeta = 1;
  private readonly path: PricePath;
  private readonly betas: RecentMaximum;
  /** The recent closes' grades with z raised by the margin. An upgrade goes no further than the worst of them. */
  private readonly cautiousGrades: RecentMaximum;
  private knownTriggers: Triggers | undefined;

  constructor(
    private readonly rules: GradeRules,
    private variance = rules.method.initial_bank_volatility ** 2 / rules.method.days_per_year,
  ) {
    const { grade } = rules;
    this.downsideVariance = variance;
    this.path = new PricePath(Math.max(grade.drawdown_closes, grade.slide_closes));
    this.betas = new RecentMaximum(grade.beta_closes);
    this.cautiousGrades = new RecentMaximum(grade.upgrade_closes);
  }

  /** At D or E, or soon after a shock. Such a bank gets no upgrade, and it is critical if its prices stop. */
  get isInTrouble(): boolean {
    return this.last.grade >= GRADE_D || this.closesSinceShock < this.rules.grade.shock_closes;
  }

  /** Whether the alert for the last shock still stands, because too few calm closes have followed it. */
  get isShaken(): boolean {
    return this.calmCloses < this.rules.grade.shock_closes;
  }

  /**
   * What `price` would give as the next close. Its grade is never better than the last: only a close upgrades. The default
   * `out` is a copy, since V8 has learnt that what `noGrading` makes lives long, and would put it among the old objects.
   */
  peek(price: number, out: Grading = { ...this.last }): Grading {
    const { path, rules } = this;
    const { weights, drawdown_closes, slide_closes } = rules.grade;
    const dailyReturn = price / path.lastClose - 1;
    const downsideVolatility = Math.sqrt(rules.method.days_per_year * this.downsideVarianceAfter(dailyReturn));
    const drawdown = path.fallTo(price, drawdown_closes);
    const slide = path.fallTo(price, slide_closes);
    const slideSinceShock = this.closesSinceShock < slide_closes ? path.fallTo(price, this.slideCloses) : slide;
    const { peakBeta } = this;
    const z =
      this.closes < rules.method.min_returns
        ? Number.NaN
        : weights.intercept +
          weights.downside_volatility * Math.log(downsideVolatility) +
          weights.drawdown * drawdown +
          weights.peak_beta * peakBeta;
    const own = rules.gradeOf(z, slide);
    const isSlide = slideSinceShock >= rules.grade.slide_shock - TOLERANCE;
    out.price = price;
    out.return = dailyReturn;
    out.downsideVolatility = downsideVolatility;
    out.drawdown = drawdown;
    out.peakBeta = peakBeta;
    out.slide = slide;
    out.z = z;
    out.grade = this.last.grade > own ? this.last.grade : own;
    out.slideSinceShock = slideSinceShock;
    out.shock = -dailyReturn >= this.shockLoss - TOLERANCE ? 'day' : isSlide ? 'slide' : undefined;
    return out;
  }

  /** `beta` is the bank's beta at this close. It affects the grade only from the next close on. */
  push(close: number, beta: number): void {
    const { rules } = this;
    const { lambda } = rules.method;
    const grading = this.peek(close, this.previous);
    this.cautiousGrades.push(rules.gradeOf(grading.z + rules.grade.upgrade_margin, grading.slide));
    grading.grade = Math.min(grading.grade, this.cautiousGrades.ofLast());
    this.previous = this.last;
    this.last = grading;

    if (this.closes++ > 0) this.variance = lambda * this.variance + (1 - lambda) * grading.return ** 2;
    this.downsideVariance = this.downsideVarianceAfter(grading.return);
    this.path.push(close);
    this.betas.push(beta);
    const highestBeta = this.betas.ofLast();
    if (!Number.isNaN(highestBeta)) this.peakBeta = Math.min(Math.max(highestBeta, 1), rules.grade.most_beta);

    const isNewLow = grading.shock !== undefined || (this.isShaken && close < this.lowSinceShock);
    if (isNewLow) this.lowSinceShock = close;
    this.calmCloses = isNewLow ? 0 : this.calmCloses + 1;
    this.closesSinceShock = grading.shock ? 0 : this.closesSinceShock + 1;
    this.knownTriggers = undefined;
  }

  /** Reads what the next close will, and returns a sum that means nothing. See `Layout.prefetch`. */
  prefetch(): number {
    const { last, previous, path, betas, cautiousGrades } = this;
    const gradings = last.grade + previous.price + previous.peakBeta + previous.slideSinceShock;
    return gradings + this.variance + this.calmCloses + path.prefetch() + betas.prefetch() + cautiousGrades.prefetch();
  }

  split(ratio: number): void {
    this.path.split(ratio);
    this.lowSinceShock /= ratio;
    this.knownTriggers = undefined;
  }

  /** Worked out once between two closes. */
  get triggers(): Triggers {
    return (this.knownTriggers ??= { downgradePrice: this.downgradePrice(), shockPrice: this.shockPrice() });
  }

  /** The least loss that makes the next close a `day` shock. */
  private get shockLoss(): number {
    const { shock_sigmas, least_shock, sure_shock } = this.rules.grade;
    return Math.min(Math.max(shock_sigmas * Math.sqrt(this.variance), least_shock), sure_shock);
  }

  /** A `slide` shock leaves out the closes before the last shock, so that a steady fall gives one again and again. */
  private get slideCloses(): number {
    return Math.min(this.rules.grade.slide_closes, this.closesSinceShock + 2);
  }

  private downsideVarianceAfter(dailyReturn: number): number {
    if (this.closes === 0 || Number.isNaN(dailyReturn)) return this.downsideVariance;
    const { lambda } = this.rules.method;
    return lambda * this.downsideVariance + (1 - lambda) * 2 * Math.min(dailyReturn, 0) ** 2;
  }

  private shockPrice(): number {
    const { path } = this;
    return Math.max(
      path.lastClose * (1 - this.shockLoss),
      path.highOf(this.slideCloses - 1) * (1 - this.rules.grade.slide_shock),
    );
  }

  /** Found by bisection, which works because a lower price never gives a lower z. */
  private downgradePrice(): number {
    const trial = { ...this.last };
    const falls = (price: number): boolean => this.peek(price, trial).grade > this.last.grade;
    let high = this.path.highOf(Infinity);
    let low = high * TRIGGER_PRECISION;
    if (!falls(low)) return Number.NaN;
    if (falls(high)) return ANY_PRICE;
    while (high - low > TRIGGER_PRECISION * high) {
      const middle = (low + high) / 2;
      if (falls(middle)) low = middle;
      else high = middle;
    }
    return low;
  }

  save(writer: StateWriter): void {
    const { closes, variance, downsideVariance, peakBeta, closesSinceShock, calmCloses, lowSinceShock, last } = this;
    writer.list([closes, variance, downsideVariance, peakBeta, closesSinceShock, calmCloses, lowSinceShock]);
    writer.list(FIGURES.map((name) => last[name]));
    writer.number(SHOCKS.indexOf(last.shock));
    for (const part of [this.path, this.betas, this.cautiousGrades]) part.save(writer);
  }

  static restore(rules: GradeRules, reader: StateReader): Grader {
    const grader = new Grader(rules);
    const [closes, variance, downsideVariance, peakBeta, closesSinceShock, calmCloses, lowSinceShock] = reader.list();
    Object.assign(grader, {
      closes,
      variance,
      downsideVariance,
      peakBeta,
      closesSinceShock,
      calmCloses,
      lowSinceShock,
    });
    reader.list().forEach((figure, at) => (grader.last[FIGURES[at]] = figure));
    grader.last.shock = SHOCKS[reader.number()];
    for (const part of [grader.path, grader.betas, grader.cautiousGrades]) part.restore(reader);
    return grader;
  }
}
