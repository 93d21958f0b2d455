/** sign(x)·ln(1 + |x|), of John and Draper (1980). */
export function logModulus(value: number): number {
  return value < 0 ? -Math.log(1 - value) : Math.log(1 + value);
}
