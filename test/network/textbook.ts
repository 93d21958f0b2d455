// The formulas as they are printed, with nothing clever, to check the fast code against.
import { quantileOfSorted } from '../../src/core/numbers.js';

export function psi(values: ArrayLike<number>, tau) {
  const quantile = quantileOfSorted(Float64Array.from(values).sort(), tau);
  return Array.from(values, (value) => Number(value <= quantile) - tau);
}

const dot = (left, right) => left.reduce((sum, value, at) => sum + value * right[at], 0);

export const correlation = (left, right) => dot(left, right) / Math.sqrt(dot(left, left) * dot(right, right));

export const rho = (source, target, lag, tau) =>
  correlation(psi(target, tau).slice(lag), psi(source, tau).slice(0, -lag));

export const ljungBox = (rhos, dates) =>
  dates * (dates + 2) * rhos.reduce((sum, value, at) => sum + value ** 2 / (dates - at - 1), 0);
