import { Ewma } from '../estimators/ewma.js';
import { QuantileRegression } from '../estimators/quantile-regression.js';
import { SortedWindow } from '../estimators/sorted-window.js';
import type { Estimator, StateReader, StateWriter } from '../estimators/state.js';
import { Window } from '../estimators/window.js';
import type { PairMeasures } from './measures.js';
import type { Toolkit } from './toolkit.js';

export function missingPairMeasures(): PairMeasures {
  return {
    correlation: NaN,
    beta: NaN,
    reverseBeta: NaN,
    tailBeta: NaN,
    marginalShortfall: NaN,
    weightedMarginalShortfall: NaN,
    indexShortfall: NaN,
    longRunLoss: NaN,
    weightedLongRunLoss: NaN,
    betaLongRunLoss: NaN,
  };
}

export const NO_PAIR: PairMeasures = missingPairMeasures();

/** A bank's and an index's returns over the same intervals. Its own variances keep |correlation| ≤ 1. */
export class PairedReturns implements Estimator {
  private readonly bankVariance: Ewma;
  private readonly indexVariance: Ewma;
  private readonly covariance: Ewma;
  private readonly bank: Window;
  private readonly index: SortedWindow;
  private readonly regression: QuantileRegression | undefined;

  constructor(
    private readonly toolkit: Toolkit,
    withTailBeta: boolean,
  ) {
    const { method } = toolkit;
    this.bankVariance = new Ewma(method.lambda, method.initial_bank_volatility ** 2 / method.days_per_year);
    this.indexVariance = new Ewma(method.lambda, method.initial_index_volatility ** 2 / method.days_per_year);
    this.covariance = new Ewma(method.lambda, 0);
    this.bank = new Window(method.window);
    this.index = new SortedWindow(method.window);
    this.regression = withTailBeta ? new QuantileRegression(this.index.ring, this.bank, method.alpha) : undefined;
  }

  push(bankReturn: number, indexReturn: number): void {
    this.bankVariance.push(bankReturn * bankReturn);
    this.indexVariance.push(indexReturn * indexReturn);
    this.covariance.push(bankReturn * indexReturn);
    this.bank.push(bankReturn);
    this.index.push(indexReturn);
    this.regression?.refit();
  }

  undo(): void {
    this.bankVariance.undo();
    this.indexVariance.undo();
    this.covariance.undo();
    this.bank.undo();
    this.index.undo();
    this.regression?.undo();
  }

  /** Fills `out` and returns it, or returns missing measures while there are too few returns. */
  measure(out: PairMeasures): PairMeasures {
    const { bank, index } = this;
    const { method, weightedTail, logMarketFall } = this.toolkit;
    if (bank.count < method.min_returns) return NO_PAIR;
    const covariance = this.covariance.value;
    const worstDays = index.tailCount(method.alpha);
    weightedTail.measure(index, bank.values);

    out.correlation = covariance / Math.sqrt(this.bankVariance.value * this.indexVariance.value);
    out.beta = covariance / this.indexVariance.value;
    out.reverseBeta = covariance / this.bankVariance.value;
    out.tailBeta = this.regression ? this.regression.slope + 0 : NaN;
    out.marginalShortfall = 0 - index.meanOnLowest(worstDays, bank.values);
    out.weightedMarginalShortfall = 0 - weightedTail.mean;
    out.indexShortfall = 0 - index.meanOnLowest(worstDays, index.ring.values);
    out.longRunLoss = 1 - Math.exp(-method.lrmes_multiplier * out.marginalShortfall);
    out.weightedLongRunLoss = 1 - Math.exp(-method.lrmes_multiplier * out.weightedMarginalShortfall);
    out.betaLongRunLoss = 1 - Math.exp(logMarketFall * out.beta);
    return out;
  }

  private parts(): Estimator[] {
    const parts = [this.bankVariance, this.indexVariance, this.covariance, this.bank, this.index];
    return this.regression ? [...parts, this.regression] : parts;
  }

  save(writer: StateWriter): void {
    for (const part of this.parts()) part.save(writer);
  }

  restore(reader: StateReader): void {
    for (const part of this.parts()) part.restore(reader);
  }
}
