// Whether a VaR is exceeded as often, and as independently, as it claims.
import jStat from 'jstat/dist/jstat.js';

/** Both are NaN where the test is not defined. */
export interface RatioTest {
  statistic: number;
  p: number;
}

/** How often each outcome followed each: `[1][0]` counts the calm days that came after a hit. */
export type HitPairs = [[number, number], [number, number]];

export type Zone = 'green' | 'yellow' | 'red';

const UNDEFINED: RatioTest = { statistic: NaN, p: NaN };

function logLikelihood(calm: number, hits: number, rate: number = hits / (calm + hits)): number {
  return (calm > 0 ? calm * Math.log1p(-rate) : 0) + (hits > 0 ? hits * Math.log(rate) : 0);
}

function ratioTest(likelihoodRatio: number, degreesOfFreedom: number): RatioTest {
  if (Number.isNaN(likelihoodRatio)) return UNDEFINED;
  // Rounding can take a perfect fit just below zero.
  const statistic = Math.max(0, likelihoodRatio);
  return { statistic, p: 1 - jStat.chisquare.cdf(statistic, degreesOfFreedom) };
}

/** Kupiec's test that the share of hits is `alpha`. Too few hits fail it, as do too many. */
export function kupiec(hits: number, days: number, alpha: number): RatioTest {
  if (days === 0) return UNDEFINED;
  return ratioTest(2 * (logLikelihood(days - hits, hits) - logLikelihood(days - hits, hits, alpha)), 1);
}

/** Christoffersen's test that a hit is as likely after a hit as after a calm day. It needs days of both kinds. */
export function independence([afterCalm, afterHit]: HitPairs): RatioTest {
  if (afterCalm[0] + afterCalm[1] === 0 || afterHit[0] + afterHit[1] === 0) return UNDEFINED;
  const together = logLikelihood(afterCalm[0] + afterHit[0], afterCalm[1] + afterHit[1]);
  return ratioTest(2 * (logLikelihood(...afterCalm) + logLikelihood(...afterHit) - together), 1);
}

/** Christoffersen's joint test of the share and of independence. */
export function conditionalCoverage(share: RatioTest, independent: RatioTest): RatioTest {
  return ratioTest(share.statistic + independent.statistic, 2);
}

/** The length of a block of days in the Basel Committee's traffic light. */
export const BASEL_DAYS = 250;

/** The Committee's rule, applied at any level: yellow from a cumulative probability of 95%, red from 99.99%. */
export function trafficLight(hits: number, days: number, alpha: number): Zone {
  const cumulative = jStat.binomial.cdf(hits, days, alpha);
  // At a very small alpha even no hit at all has a cumulative probability over 95%.
  if (hits === 0 || cumulative < 0.95) return 'green';
  return cumulative < 0.9999 ? 'yellow' : 'red';
}

/** The fewest hits in `BASEL_DAYS` that reach a zone. */
export function zoneStart(zone: Zone, alpha: number): number {
  const isReached = (hits: number): boolean => [zone, 'red'].includes(trafficLight(hits, BASEL_DAYS, alpha));
  let hits = 0;
  while (hits < BASEL_DAYS && !isReached(hits)) hits++;
  return hits;
}
