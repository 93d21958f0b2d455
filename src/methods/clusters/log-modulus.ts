/**
 * sign(x)·ln(1 + |x|), which draws in both tails and keeps the sign. Example: −9 gives −2.30.
 * Reference: John and Draper (1980).
 */
export function logModulus(value: number): number {
  return Math.sign(value) * Math.log(1 + Math.abs(value));
}
