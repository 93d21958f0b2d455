// Rebuilds a bank's grader from its windows of returns, for state that an older release stored without one.
import { Grader, type GradeRules } from './grader.js';

/** Returns come oldest first, and the variances are those after the last of them. */
export interface OwnWindow {
  returns: number[];
  variance: number;
}

export interface PairWindow {
  bankReturns: number[];
  indexReturns: number[];
  covariance: number;
  indexVariance: number;
}

/** An EWMA run backwards: its value before the first of the terms, and after each. */
function pastValues(latest: number, terms: readonly number[], lambda: number): number[] {
  const values = [latest];
  for (const term of terms.toReversed()) values.push((values[values.length - 1] - (1 - lambda) * term) / lambda);
  return values.reverse();
}

/** Running backwards magnifies rounding, so it stops before that has grown a millionfold. */
const reachOf = (lambda: number): number => Math.floor(Math.log(1e-6) / Math.log(lambda));

/** The betas of past closes, newest first. */
function pastBetas(pair: PairWindow, { lambda, min_returns, window }: GradeRules['method']): number[] {
  const { bankReturns, indexReturns } = pair;
  const products = indexReturns.map((indexReturn, at) => indexReturn * bankReturns[at]);
  const squares = indexReturns.map((indexReturn) => indexReturn ** 2);
  const variances = pastValues(pair.indexVariance, squares, lambda);
  const betas = pastValues(pair.covariance, products, lambda).map((covariance, at) => covariance / variances[at]);
  const warm = betas.slice(products.length < window ? min_returns : 0);
  return warm.reverse().slice(0, reachOf(lambda));
}

/**
 * Grades the closes that the windows hold. It is exact for a bank whose whole history fits in them. Otherwise the
 * downside volatility starts from the plain one of a year ago, which by today has under 1% of the weight.
 */
export function graderFromWindows(rules: GradeRules, lastClose: number, own: OwnWindow, pair?: PairWindow): Grader {
  if (Number.isNaN(lastClose)) return new Grader(rules);
  const { lambda } = rules.method;
  const squares = own.returns.map((dailyReturn) => dailyReturn ** 2);
  const isInReach = squares.length <= reachOf(lambda);
  const grader = new Grader(rules, isInReach ? pastValues(own.variance, squares, lambda)[0] : undefined);
  const betas = pair ? pastBetas(pair, rules.method) : [];
  const closes = [lastClose];
  for (const dailyReturn of own.returns.toReversed()) closes.push(closes[closes.length - 1] / (1 + dailyReturn));
  for (let age = closes.length - 1; age >= 0; age--) grader.push(closes[age], betas[age] ?? NaN);
  return grader;
}
