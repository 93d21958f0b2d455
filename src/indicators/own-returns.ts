import { ratio } from '../core/numbers.js';
import { Ewma } from '../estimators/ewma.js';
import { RollingMoments } from '../estimators/rolling-moments.js';
import { SortedWindow } from '../estimators/sorted-window.js';
import type { Estimator, StateReader, StateWriter } from '../estimators/state.js';
import type { OwnMeasures } from './measures.js';
import type { Toolkit } from './toolkit.js';

export function missingOwnMeasures(): OwnMeasures {
  return {
    volatility: NaN,
    valueAtRisk: NaN,
    scaledValueAtRisk: NaN,
    weightedValueAtRisk: NaN,
    shortfall: NaN,
    shortfallBeyondNormal: NaN,
    weightedShortfall: NaN,
    marketZScore: NaN,
    distressGap: NaN,
  };
}

const NOT_WARM = missingOwnMeasures();

/** A bank's own returns, and the measures of risk that rest on them alone. */
export class OwnReturns implements Estimator {
  private readonly variance: Ewma;
  private readonly returns: SortedWindow;
  /** Each return over the σ from before it arrived (Hull and White, 1998). */
  private readonly scaled: SortedWindow;
  private readonly moments: RollingMoments;

  constructor(private readonly toolkit: Toolkit) {
    const { method } = toolkit;
    this.variance = new Ewma(method.lambda, method.initial_bank_volatility ** 2 / method.days_per_year);
    this.returns = new SortedWindow(method.window);
    this.scaled = new SortedWindow(method.window);
    this.moments = new RollingMoments(method.window);
  }

  push(dailyReturn: number): void {
    this.scaled.push(dailyReturn / Math.sqrt(this.variance.value));
    this.variance.push(dailyReturn * dailyReturn);
    this.returns.push(dailyReturn);
    this.moments.push(dailyReturn);
  }

  undo(): void {
    this.scaled.undo();
    this.variance.undo();
    this.returns.undo();
    this.moments.undo();
  }

  /** Fills `out` and returns it, or returns missing measures while there are too few returns. */
  measure(out: OwnMeasures): OwnMeasures {
    const { returns, moments } = this;
    const { method, weightedTail, normalCutoff } = this.toolkit;
    if (returns.ring.count < method.min_returns) return NOT_WARM;
    const { values } = returns.ring;
    const sigma = Math.sqrt(this.variance.value);
    const rootOfYear = Math.sqrt(method.days_per_year);
    weightedTail.measure(returns, values);

    // `0 - x` rather than `-x`, so that no loss is ever a negative zero.
    out.volatility = rootOfYear * sigma;
    out.valueAtRisk = 0 - returns.quantile(method.alpha);
    out.scaledValueAtRisk = 0 - sigma * this.scaled.quantile(method.alpha);
    out.weightedValueAtRisk = 0 - weightedTail.cutoff;
    out.shortfall = 0 - returns.meanOnLowest(returns.tailCount(method.alpha), values);
    out.shortfallBeyondNormal = 0 - returns.meanOnLowest(returns.countBelow(sigma * normalCutoff), values);
    out.weightedShortfall = 0 - weightedTail.mean;
    out.marketZScore = ratio(1 + method.days_per_year * moments.mean(), rootOfYear * moments.deviation());
    out.distressGap = returns.quantile(0.5) - returns.quantile(method.covar_alpha);
    return out;
  }

  save(writer: StateWriter): void {
    for (const part of [this.variance, this.returns, this.scaled, this.moments]) part.save(writer);
  }

  restore(reader: StateReader): void {
    for (const part of [this.variance, this.returns, this.scaled, this.moments]) part.restore(reader);
  }
}
