// The draws that a Gibbs sampler needs, from the seeded generator.
import type { Random } from '../core/random.js';

/** Marsaglia and Tsang's method, for a shape of 1 or more. */
export function drawGamma(shape: number, rate: number, random: Random): number {
  const offset = shape - 1 / 3;
  for (;;) {
    const normal = random.normal();
    const cube = (1 + normal / Math.sqrt(9 * offset)) ** 3;
    if (cube <= 0) continue;
    const bound = normal ** 2 / 2 + offset * (1 - cube + Math.log(cube));
    if (Math.log(random.uniform()) < bound) return (offset * cube) / rate;
  }
}

/** Overwrites the lower triangle of a row-major matrix with its Cholesky factor. */
function factorise(matrix: Float64Array, size: number): void {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = matrix[row * size + column];
      for (let at = 0; at < column; at++) rest -= matrix[row * size + at] * matrix[column * size + at];
      matrix[row * size + column] = row === column ? Math.sqrt(rest) : rest / matrix[column * size + column];
    }
  }
}

/**
 * Overwrites `shift` with a draw from the normal whose precision is given (lower triangle, row-major; destroyed) and
 * whose mean is precision⁻¹ × shift. A fit makes tens of thousands of these, so it works in place.
 */
export function drawNormal(precision: Float64Array, shift: Float64Array, random: Random): void {
  const size = shift.length;
  factorise(precision, size);
  for (let row = 0; row < size; row++) {
    for (let at = 0; at < row; at++) shift[row] -= precision[row * size + at] * shift[at];
    shift[row] /= precision[row * size + row];
  }
  for (let row = size - 1; row >= 0; row--) {
    shift[row] += random.normal();
    for (let at = row + 1; at < size; at++) shift[row] -= precision[at * size + row] * shift[at];
    shift[row] /= precision[row * size + row];
  }
}
