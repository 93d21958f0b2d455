// Scoring takes up to 72 logarithms a close, and a table does them faster than Math.log.
const STEPS = 512;
const TABLE_LIMIT = 2 ** 31;
const STEPS_PER_UNIT = Float64Array.from({ length: 31 }, (_, power) => STEPS / 2 ** power);
const LOGS = Float64Array.from({ length: STEPS }, (_, step) => Math.log1p(step / STEPS));

/**
 * sign(x)·ln(1 + |x|), of John and Draper (1980), within a few units of rounding. 1 + |x| is written as
 * 2^power · (1 + step/512) · (1 + rest), and `rest` is small enough for six terms of the series.
 */
export function logModulus(value: number): number {
  const argument = 1 + Math.abs(value);
  let scaled = argument * STEPS;
  let whole = 0;
  if (!(argument < 2)) {
    if (!(argument < TABLE_LIMIT)) return Math.sign(value) * Math.log(argument);
    const power = 31 - Math.clz32(argument | 0);
    scaled = argument * STEPS_PER_UNIT[power];
    whole = power * Math.LN2;
  }
  const step = scaled | 0;
  const rest = (scaled - step) / step;
  const series = rest * (1 + rest * (-1 / 2 + rest * (1 / 3 + rest * (-1 / 4 + rest * (1 / 5 - rest * (1 / 6))))));
  const log = whole + LOGS[step - STEPS] + series;
  return value < 0 ? -log : log;
}
