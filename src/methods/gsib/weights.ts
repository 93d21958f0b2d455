// Weights for the smart scores. A score is a portfolio of categories or indicators with the covariances Ω across banks,
// and its risk is √(wᵀΩw). Equal-risk weights make every wₖ·(Ωw)ₖ the same. Minimum-variance weights minimise the risk.
// Example: two uncorrelated categories with the volatilities 1 and 2 get the equal-risk weights 0.67 and 0.33, and the
// minimum-variance weights 0.80 and 0.20.
// Reference: Benoit, section 4.1, after Maillard, Roncalli and Teïletche (2010).
import { covariance, Matrix } from 'ml-matrix';
import { InputError } from '../../core/errors.js';

export interface Risk {
  /** What the components are, for messages: "categories of 2016". */
  subject: string;
  names: readonly string[];
  covariance: number[][];
}

const TOLERANCE = 1e-14;
const MOST_SWEEPS = 200_000;
/** A variance below this, in basis points squared, is only the rounding error of a column of equal shares. */
const NO_VARIANCE = 1e-18;

export function dot(left: readonly number[], right: readonly number[]): number {
  return left.reduce((sum, value, at) => sum + value * right[at], 0);
}

/** `shares` has a row for each bank. One bank has no covariance. */
export function riskOf(subject: string, names: readonly string[], shares: number[][]): Risk {
  const matrix = shares.length > 1 ? covariance(shares) : new Matrix(names.length, names.length).fill(NaN);
  return { subject, names, covariance: matrix.to2DArray() };
}

function covariancesWithScore(risk: Risk, weights: readonly number[]): number[] {
  return risk.covariance.map((row) => dot(row, weights));
}

export function volatility(risk: Risk, weights: readonly number[]): number {
  return Math.sqrt(dot(weights, covariancesWithScore(risk, weights)));
}

/** What each component adds to the score's volatility. The parts sum to the whole (Benoit, equation 11). */
export function riskContributions(risk: Risk, weights: readonly number[]): number[] {
  const total = volatility(risk, weights);
  return covariancesWithScore(risk, weights).map((shared, at) => (weights[at] * shared) / total);
}

/** The best value of one position, given its variance and its covariance with all the others together. */
type Step = (variance: number, withOthers: number) => number;

/** Cyclical coordinate descent on unscaled positions, which are then scaled to add up to 1. */
function descend(solver: string, risk: Risk, step: Step, mostSweeps: number): number[] {
  const flat = risk.names.find((_, at) => !(risk.covariance[at][at] > NO_VARIANCE));
  if (flat) {
    throw new InputError(
      `Every bank has the same share of ${flat}, so the ${risk.subject} have no ${solver} weights. Check its amounts.`,
    );
  }
  const positions = risk.covariance.map((row, at) => 1 / Math.sqrt(row[at]));
  for (let sweep = 0; sweep < mostSweeps; sweep++) {
    let moved = 0;
    risk.covariance.forEach((row, at) => {
      const before = positions[at];
      positions[at] = 0;
      positions[at] = step(row[at], dot(row, positions));
      moved = Math.max(moved, Math.abs(positions[at] - before));
    });
    const total = positions.reduce((sum, position) => sum + position, 0);
    if (moved <= TOLERANCE * total) return positions.map((position) => position / total);
  }
  throw new InputError(
    `The ${solver} solver did not converge on the ${risk.subject} in ${mostSweeps} sweeps. ` +
      'Some of them cancel out across banks, or repeat each other: check the amounts, or add banks.',
  );
}

/** The weights under which every component adds as much to the score's volatility (Benoit, equation 12). */
export function equalRiskWeights(risk: Risk, mostSweeps: number = MOST_SWEEPS): number[] {
  // The positive root of position × (variance × position + withOthers) = 1, in the form that loses no precision.
  const step: Step = (variance, withOthers) => {
    const root = Math.sqrt(withOthers ** 2 + 4 * variance);
    return withOthers > 0 ? 2 / (root + withOthers) : (root - withOthers) / (2 * variance);
  };
  return descend('equal-risk-contribution', risk, step, mostSweeps);
}

/** The weights, none negative, of the score that varies least across banks. */
export function minimumVarianceWeights(risk: Risk, mostSweeps: number = MOST_SWEEPS): number[] {
  const step: Step = (variance, withOthers) => Math.max(0, (1 - withOthers) / variance);
  return descend('minimum-variance', risk, step, mostSweeps);
}
