export const MISSING = 'n/a';

/** A loss too small to show would otherwise keep its sign, as in -0.00. */
export const fixed = (value: number, decimals: number): string => value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');

export function formatPercent(fraction: number | null): string {
  if (fraction === null) return MISSING;
  const size = Math.abs(fraction);
  // The limits are where the finer form would round up, so that one figure never has two forms.
  return `${fixed(100 * fraction, size >= 0.9995 ? 0 : size >= 0.00995 || size < 0.00005 ? 1 : 2)}%`;
}
