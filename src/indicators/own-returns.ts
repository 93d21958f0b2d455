import { ratio } from '../core/numbers.js';
import type { Method } from '../core/settings.js';
import { AgeWeightedTail } from '../estimators/age-weighted-tail.js';
import { Ewma } from '../estimators/ewma.js';
import type { Cells, Layout } from '../estimators/layout.js';
import { LowerTail } from '../estimators/lower-tail.js';
import { normalQuantile } from '../estimators/normal.js';
import { Ring } from '../estimators/ring.js';
import { RollingMoments } from '../estimators/rolling-moments.js';
import { SortedValues } from '../estimators/sorted-values.js';
import type { Estimator, StateReader, StateWriter } from '../estimators/state.js';
import { missingOwnMeasures, type OwnMeasures } from './measures.js';

const NOT_WARM = missingOwnMeasures();

/** A bank's own returns, and the measures of risk that rest on them alone. */
export class OwnReturns implements Estimator {
  private readonly variance: Ewma;
  private readonly returns: Ring;
  private readonly sorted: SortedValues;
  private readonly tail: LowerTail;
  private readonly weightedTail: AgeWeightedTail;
  private readonly moments: RollingMoments;
  /** Each return over the σ from before it arrived (Hull and White, 1998). */
  private readonly scaled: Ring;
  private readonly scaledTail: LowerTail;
  private readonly normalCutoff: number;
  private readonly measures = missingOwnMeasures();

  constructor(
    layout: Layout,
    private readonly method: Method,
  ) {
    this.variance = new Ewma(layout, method.lambda, method.initial_bank_volatility ** 2 / method.days_per_year);
    this.returns = new Ring(layout, method.window);
    this.tail = new LowerTail(layout, this.returns);
    this.sorted = new SortedValues(layout, this.returns);
    this.weightedTail = new AgeWeightedTail(this.tail, method);
    this.moments = new RollingMoments(layout, this.returns);
    this.scaled = new Ring(layout, method.window);
    this.scaledTail = new LowerTail(layout, this.scaled);
    this.normalCutoff = normalQuantile(method.alpha);
  }

  push(cells: Cells, dailyReturn: number): void {
    this.scaled.push(cells, dailyReturn / Math.sqrt(this.variance.value(cells)));
    this.returns.push(cells, dailyReturn);
    this.variance.push(cells, dailyReturn * dailyReturn);
    this.moments.update(cells);
    this.scaledTail.update(cells);
    this.tail.update(cells);
    this.sorted.update(cells);
  }

  undo(cells: Cells): void {
    this.sorted.undo(cells);
    this.tail.undo(cells);
    this.scaledTail.undo(cells);
    this.moments.undo(cells);
    this.variance.undo(cells);
    this.returns.undo(cells);
    this.scaled.undo(cells);
  }

  /** The next call reuses the result. */
  measure(cells: Cells): OwnMeasures {
    const { method, sorted, moments, weightedTail, measures } = this;
    const count = this.returns.count(cells);
    if (count < method.min_returns) return NOT_WARM;
    const sigma = Math.sqrt(this.variance.value(cells));
    const rootOfYear = Math.sqrt(method.days_per_year);
    weightedTail.measure(cells);

    // `0 - x` rather than `-x`, so that no loss is ever a negative zero.
    measures.volatility = rootOfYear * sigma;
    measures.valueAtRisk = 0 - sorted.quantile(cells, method.alpha, count);
    measures.scaledValueAtRisk = 0 - sigma * this.scaledTail.quantile(cells, method.alpha);
    measures.weightedValueAtRisk = 0 - weightedTail.cutoff;
    measures.shortfall = 0 - sorted.tailMean(cells, method.alpha);
    measures.shortfallBeyondNormal = 0 - sorted.meanUpTo(cells, sigma * this.normalCutoff, false);
    measures.weightedShortfall = 0 - weightedTail.mean;
    measures.marketZScore = ratio(
      1 + method.days_per_year * moments.mean(cells),
      rootOfYear * moments.deviation(cells),
    );
    measures.distressGap = sorted.quantile(cells, 0.5, count) - sorted.quantile(cells, method.covar_alpha, count);
    return measures;
  }

  save(cells: Cells, writer: StateWriter): void {
    for (const part of [this.variance, this.returns, this.scaled]) part.save(cells, writer);
  }

  restore(cells: Cells, reader: StateReader): void {
    for (const part of [this.variance, this.returns, this.scaled]) part.restore(cells, reader);
    this.sorted.rebuild(cells);
    this.moments.rebuild(cells);
  }
}
