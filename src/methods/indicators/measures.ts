import type { ReportFigures } from '../../core/data.js';
import type { Method } from '../../core/settings.js';

/** The measures of a bank's own returns. All are missing until there are enough returns. */
export interface OwnMeasures {
  volatility: number;
  valueAtRisk: number;
  scaledValueAtRisk: number;
  weightedValueAtRisk: number;
  shortfall: number;
  shortfallBeyondNormal: number;
  weightedShortfall: number;
  marketZScore: number;
  /** The median return less the 1% quantile. */
  distressGap: number;
}

/** The measures of a bank against one index. */
export interface PairMeasures {
  correlation: number;
  beta: number;
  /** The slope of the index on the bank. */
  reverseBeta: number;
  tailBeta: number;
  marginalShortfall: number;
  weightedMarginalShortfall: number;
  indexShortfall: number;
  /** The share of its equity that the bank would lose in a long fall of the market, estimated in three ways. */
  longRunLoss: number;
  weightedLongRunLoss: number;
  betaLongRunLoss: number;
}

/** The report in force, in the bank's currency. */
export interface Books extends ReportFigures {
  returnOnAssets: number;
  returnOnAssetsDeviation: number;
}

/** All that the formulas of the factors read. */
export interface BankMeasures {
  method: Method;
  own: OwnMeasures;
  /** Against the national, the global and the bank sector index, in that order. */
  pairs: PairMeasures[];
  books: Books;
  usdPerUnit: number;
  /** The share of its assets that a bank must hold as capital: the k of SRISK. */
  capitalRatio: number;
  /** In millions of the bank's currency, like `tradedValue`. */
  marketCap: number;
  tradedValue: number;
  spread: number;
}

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
