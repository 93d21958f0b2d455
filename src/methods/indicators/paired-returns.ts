// The measures of a bank against an index, from their returns over the same intervals. Each pair has its own EWMA
// variances and covariance, which keeps the correlation within ±1.
//   Beta = cov / σ_index²    MES = −mean of the bank's returns when the index's is ≤ Q(α)    LRMES = 1 − exp(−18·MES)
// Example: with α = 25%, a bank's returns 2%, −6%, 1%, −3%, 4% and the index's 1%, −4%, 2%, −2%, 3% give an MES of 4.5%
// and an LRMES of 55.5%.
// Reference: Mercadier et al., sections 4.3.2 and 4.3.3. They take MES and LRMES from Acharya et al. (2012).
import type { Method } from '../../core/settings.js';
import { AgeWeightedTail } from '../estimators/age-weighted-tail.js';
import { Ewma } from '../estimators/ewma.js';
import type { Cells, Layout } from '../estimators/layout.js';
import { PLANE } from '../estimators/line-search.js';
import { LowerTail } from '../estimators/lower-tail.js';
import { QuantileRegression } from '../estimators/quantile-regression.js';
import { Ring } from '../estimators/ring.js';
import type { Estimator, StateReader, StateWriter } from '../estimators/state.js';
import { TailMeans } from '../estimators/tail-means.js';
import type { PairWindow } from '../grade/from-windows.js';
import { missingPairMeasures, NO_PAIR, type PairMeasures } from './measures.js';

const { Y: BANK, X: INDEX, POINT } = PLANE;

export class PairedReturns implements Estimator {
  private readonly bankVariance: Ewma;
  private readonly indexVariance: Ewma;
  private readonly covariance: Ewma;
  private readonly returns: Ring;
  private readonly worstDays: LowerTail;
  private readonly tailMeans: TailMeans;
  private readonly weightedTail: AgeWeightedTail;
  private readonly regression: QuantileRegression | undefined;
  private readonly logMarketFall: number;
  private readonly measures = missingPairMeasures();

  constructor(
    layout: Layout,
    private readonly method: Method,
    withTailBeta: boolean,
  ) {
    const { lambda, days_per_year: year, window } = method;
    this.bankVariance = new Ewma(layout, lambda, method.initial_bank_volatility ** 2 / year);
    this.indexVariance = new Ewma(layout, lambda, method.initial_index_volatility ** 2 / year);
    this.covariance = new Ewma(layout, lambda, 0);
    this.returns = new Ring(layout, window, POINT);
    this.worstDays = new LowerTail(layout, this.returns, INDEX, BANK);
    this.tailMeans = new TailMeans(this.worstDays, method.alpha);
    this.weightedTail = new AgeWeightedTail(this.worstDays, method);
    this.regression = withTailBeta ? new QuantileRegression(layout, this.returns, method.alpha) : undefined;
    this.logMarketFall = Math.log(1 - method.market_fall);
  }

  push(cells: Cells, bankReturn: number, indexReturn: number): void {
    const row = this.returns.push(cells);
    cells[row + BANK] = bankReturn;
    cells[row + INDEX] = indexReturn;
    this.bankVariance.push(cells, bankReturn * bankReturn);
    this.indexVariance.push(cells, indexReturn * indexReturn);
    this.covariance.push(cells, bankReturn * indexReturn);
    this.worstDays.update(cells);
    this.regression?.update(cells);
  }

  undo(cells: Cells): void {
    this.regression?.undo(cells);
    this.worstDays.undo(cells);
    this.covariance.undo(cells);
    this.indexVariance.undo(cells);
    this.bankVariance.undo(cells);
    this.returns.undo(cells);
  }

  /** The next call overwrites the object returned. */
  measure(cells: Cells): PairMeasures {
    const { method, tailMeans, weightedTail, measures } = this;
    if (this.returns.count(cells) < method.min_returns) return NO_PAIR;
    const covariance = this.covariance.value(cells);
    const bankVariance = this.bankVariance.value(cells);
    const indexVariance = this.indexVariance.value(cells);
    tailMeans.measure(cells);
    weightedTail.measure(cells);

    measures.correlation = covariance / Math.sqrt(bankVariance * indexVariance);
    measures.beta = covariance / indexVariance;
    measures.reverseBeta = covariance / bankVariance;
    measures.tailBeta = this.regression ? this.regression.slope(cells) + 0 : Number.NaN;
    measures.marginalShortfall = 0 - tailMeans.pairedMean(cells);
    measures.indexShortfall = 0 - tailMeans.mean(cells);
    measures.weightedMarginalShortfall = 0 - weightedTail.mean;
    measures.longRunLoss = 1 - Math.exp(-method.lrmes_multiplier * measures.marginalShortfall);
    measures.weightedLongRunLoss = 1 - Math.exp(-method.lrmes_multiplier * measures.weightedMarginalShortfall);
    measures.betaLongRunLoss = 1 - Math.exp(this.logMarketFall * measures.beta);
    return measures;
  }

  window(cells: Cells): PairWindow {
    return {
      bankReturns: this.returns.inOrder(cells, BANK),
      indexReturns: this.returns.inOrder(cells, INDEX),
      covariance: this.covariance.value(cells),
      indexVariance: this.indexVariance.value(cells),
    };
  }

  private parts(): Estimator[] {
    const parts = [this.bankVariance, this.indexVariance, this.covariance, this.returns];
    return this.regression ? [...parts, this.regression] : parts;
  }

  save(cells: Cells, writer: StateWriter): void {
    for (const part of this.parts()) part.save(cells, writer);
  }

  restore(cells: Cells, reader: StateReader): void {
    for (const part of this.parts()) part.restore(cells, reader);
  }
}
