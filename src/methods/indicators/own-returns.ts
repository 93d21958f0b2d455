// The risk measures of a bank's own returns r, with losses positive. σ² is the EWMA of r², and Q is a quantile.
//   Volatility = √252·σ    VaR = −Q(α)    ES = −mean of the r ≤ Q(α)    MZScore = (1 + 252·mean) / (√252·sd)
// The catalogue gives the formulas of their variants.
// Example: with α = 25%, the returns 1%, −4%, 2%, −2%, 3% give a Volatility of 30.4%, a VaR of 2.0% and an ES of 3.0%.
// Reference: Mercadier et al., section 4.2.2. They take VaRHW from Hull and White (1998).
import { ratio } from '../../core/numbers.js';
import type { Method } from '../../core/settings.js';
import { AgeWeightedTail } from '../estimators/age-weighted-tail.js';
import { Ewma } from '../estimators/ewma.js';
import type { Cells, Layout } from '../estimators/layout.js';
import { LowerTail } from '../estimators/lower-tail.js';
import { Median } from '../estimators/median.js';
import { normalQuantile } from '../estimators/normal.js';
import { Ring } from '../estimators/ring.js';
import { RollingMoments } from '../estimators/rolling-moments.js';
import type { Estimator, StateReader, StateWriter } from '../estimators/state.js';
import { TailMeans } from '../estimators/tail-means.js';
import type { OwnWindow } from '../grade/from-windows.js';
import { missingOwnMeasures, type OwnMeasures } from './measures.js';

// The columns of the window. A scaled return is divided by the volatility σ of the day before.
const RETURN = 0;
const SCALED = 1;

const NOT_WARM = missingOwnMeasures();

export class OwnReturns implements Estimator {
  private readonly variance: Ewma;
  private readonly returns: Ring;
  private readonly median: Median;
  private readonly tail: LowerTail;
  private readonly tailMeans: TailMeans;
  private readonly weightedTail: AgeWeightedTail;
  private readonly moments: RollingMoments;
  private readonly scaledTail: LowerTail;
  private readonly normalCutoff: number;
  private readonly measures = missingOwnMeasures();

  constructor(
    layout: Layout,
    private readonly method: Method,
  ) {
    this.variance = new Ewma(layout, method.lambda, method.initial_bank_volatility ** 2 / method.days_per_year);
    this.returns = new Ring(layout, method.window, 2);
    this.median = new Median(layout, this.returns, RETURN);
    this.tail = new LowerTail(layout, this.returns, RETURN);
    this.tailMeans = new TailMeans(this.tail, method.alpha);
    this.weightedTail = new AgeWeightedTail(this.tail, method);
    this.moments = new RollingMoments(layout, this.returns, RETURN);
    this.scaledTail = new LowerTail(layout, this.returns, SCALED);
    this.normalCutoff = normalQuantile(method.alpha);
  }

  push(cells: Cells, dailyReturn: number): void {
    const row = this.returns.push(cells);
    cells[row + RETURN] = dailyReturn;
    cells[row + SCALED] = dailyReturn / Math.sqrt(this.variance.value(cells));
    this.variance.push(cells, dailyReturn * dailyReturn);
    this.moments.update(cells);
    this.scaledTail.update(cells);
    this.tail.update(cells);
    this.median.update(cells);
  }

  undo(cells: Cells): void {
    this.median.undo(cells);
    this.tail.undo(cells);
    this.scaledTail.undo(cells);
    this.moments.undo(cells);
    this.variance.undo(cells);
    this.returns.undo(cells);
  }

  /** The next call overwrites the object returned. */
  measure(cells: Cells): OwnMeasures {
    const { method, tail, tailMeans, moments, weightedTail, measures } = this;
    if (this.returns.count(cells) < method.min_returns) return NOT_WARM;
    const sigma = Math.sqrt(this.variance.value(cells));
    const rootOfYear = Math.sqrt(method.days_per_year);
    tailMeans.measure(cells);
    weightedTail.measure(cells);

    // `0 - x` rather than `-x`, so that no loss is ever a negative zero.
    measures.volatility = rootOfYear * sigma;
    measures.valueAtRisk = 0 - tail.quantile(cells, method.alpha);
    measures.scaledValueAtRisk = 0 - sigma * this.scaledTail.quantile(cells, method.alpha);
    measures.weightedValueAtRisk = 0 - weightedTail.cutoff;
    measures.shortfall = 0 - tailMeans.mean(cells);
    measures.shortfallBeyondNormal = 0 - tail.meanBelow(cells, sigma * this.normalCutoff);
    measures.weightedShortfall = 0 - weightedTail.mean;
    measures.marketZScore = ratio(
      1 + method.days_per_year * moments.mean(cells),
      rootOfYear * moments.deviation(cells),
    );
    measures.distressGap = this.median.value(cells) - tail.quantile(cells, method.covar_alpha);
    return measures;
  }

  window(cells: Cells): OwnWindow {
    return { returns: this.returns.inOrder(cells, RETURN), variance: this.variance.value(cells) };
  }

  save(cells: Cells, writer: StateWriter): void {
    for (const part of [this.variance, this.returns]) part.save(cells, writer);
  }

  restore(cells: Cells, reader: StateReader): void {
    for (const part of [this.variance, this.returns]) part.restore(cells, reader);
    this.median.rebuild(cells);
    this.moments.rebuild(cells);
  }
}
