// Compares scores by their cost in capital, against minimum variance, and by their dispersion: the standard deviation
// of a score across banks, averaged over the years.
// Example: the scores 100, 200, 300 in one year and 100, 300, 500 in the next have a dispersion of 150.
// Reference: Benoit, section 3.2.
import { Matrix } from 'ml-matrix';
import { InputError } from '../../core/errors.js';
import { bucketOf, surchargeOf } from './buckets.js';
import { SCORES, type GsibYear, type Level, type ScoredBank, type ScoreName } from './scores.js';
import { minimumVarianceWeights, volatility } from './weights.js';

export interface Dispersion {
  /** Each score's sample standard deviation across banks. */
  years: { year: number; banks: number; volatility: Record<ScoreName, number> }[];
  /** Its mean over the years, which a supervisor prefers low (equation 9). */
  mean: Record<ScoreName, number>;
}

function forEachScore(value: (score: ScoreName) => number): Record<ScoreName, number> {
  return Object.fromEntries(SCORES.map((score) => [score, value(score)])) as Record<ScoreName, number>;
}

/** `balanced` counts only the banks that are in every year, as the paper's Table 5 does. */
export function gsibDispersion(scored: readonly GsibYear[], balanced = false): Dispersion {
  const samples = scored.map(({ banks }) => new Set(banks.map(({ id }) => id)));
  const years = scored.map(({ year, banks }) => {
    const counted = balanced ? banks.filter(({ id }) => samples.every((sample) => sample.has(id))) : banks;
    if (counted.length < 2) {
      throw new InputError(
        `Too few banks in ${balanced ? 'every year' : year}: ${counted.length}. Dispersion needs 2.`,
      );
    }
    const spread = (score: ScoreName): number =>
      Matrix.columnVector(counted.map(({ scores }) => scores[score])).standardDeviation();
    return { year, banks: counted.length, volatility: forEachScore(spread) };
  });
  const mean = forEachScore((score) => years.reduce((sum, year) => sum + year.volatility[score], 0) / years.length);
  return { years, mean };
}

/** In the money of the bank's risk-weighted assets; missing without them. */
export function surchargeAmount(bank: ScoredBank, score: ScoreName): number {
  return surchargeOf(bucketOf(bank.scores[score])) * bank.rwa;
}

/** The amount is missing if any G-SIB lacks risk-weighted assets, since a partial total would mislead. */
export function totalSurcharge({ banks }: GsibYear, score: ScoreName): { gsibs: number; amount: number } {
  if (banks.some(({ scores }) => Number.isNaN(scores[score]))) return { gsibs: NaN, amount: NaN };
  const gsibs = banks.filter(({ scores }) => bucketOf(scores[score]) > 0);
  return { gsibs: gsibs.length, amount: gsibs.reduce((sum, bank) => sum + surchargeAmount(bank, score), 0) };
}

export interface Scheme {
  name: 'uncapped' | 'erc' | 'min_variance';
  weights: number[];
  volatility: number;
}

/** Minimum variance gives the least dispersion, but by ignoring most components. */
export function compareWithMinimumVariance(scored: GsibYear, level: Level): Scheme[] {
  const { risk, bcbs, erc } = scored[level];
  const count = scored.banks.length;
  if (count <= risk.names.length) {
    throw new InputError(
      `Too few banks in ${scored.year}: ${count}, and minimum variance over ${level} needs ${risk.names.length + 1}.`,
    );
  }
  const schemes = [
    { name: 'uncapped', weights: bcbs },
    { name: 'erc', weights: erc },
    { name: 'min_variance', weights: minimumVarianceWeights(risk) },
  ] as const;
  return schemes.map((scheme) => ({ ...scheme, volatility: volatility(risk, scheme.weights) }));
}
