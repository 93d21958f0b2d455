// The standard normal distribution Φ(x) = P(Z ≤ x) and its inverse, to near full precision in the tails. Every close
// needs Φ, so it is read from a table of Taylor series.
// Example: Φ(−2) and Φ⁻¹(5%) are 0.02275 and −1.645.
// Reference: Mercadier et al., section 4.2.2, use Φ in the CreditGrades spread and Φ⁻¹ in ESn.

function density(x: number): number {
  return Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
}

/** P(Z > x) for x ≥ 0: a power series near the centre, and Laplace's continued fraction further out. */
function slowUpperTail(x: number): number {
  if (x < 2) {
    let sum = 0;
    for (let term = x, odd = 3; sum + term !== sum; term *= (x * x) / odd, odd += 2) sum += term;
    return 0.5 - density(x) * sum;
  }
  let fraction = x;
  for (let depth = Math.ceil(12 + 600 / (x * x)); depth > 0; depth--) fraction = x + depth / fraction;
  return density(x) / fraction;
}

const KNOTS_PER_UNIT = 32;
const TABLE_END = 12;
const TERMS = 11;

/** At each knot, the Taylor coefficients of the upper tail, whose derivatives are Hermite polynomials times the density. */
const TAYLOR = new Float64Array((TABLE_END * KNOTS_PER_UNIT + 1) * TERMS);
for (let knot = 0; knot <= TABLE_END * KNOTS_PER_UNIT; knot++) {
  const x = knot / KNOTS_PER_UNIT;
  TAYLOR[knot * TERMS] = slowUpperTail(x);
  for (let order = 1, scale = density(x), hermite = 1, before = 0; order < TERMS; order++) {
    scale /= -order;
    TAYLOR[knot * TERMS + order] = scale * hermite;
    [hermite, before] = [x * hermite - (order - 1) * before, hermite];
  }
}

function upperTail(x: number): number {
  if (x > TABLE_END) return slowUpperTail(x);
  const knot = Math.round(x * KNOTS_PER_UNIT);
  const step = x - knot / KNOTS_PER_UNIT;
  let sum = 0;
  for (let at = (knot + 1) * TERMS - 1; at >= knot * TERMS; at--) sum = sum * step + TAYLOR[at];
  return sum;
}

/** Φ(x). */
export function normalCdf(x: number): number {
  if (Number.isNaN(x)) return NaN;
  return x < 0 ? upperTail(-x) : 1 - upperTail(x);
}

/** Φ⁻¹(p), by bisection: it is needed once for each level, never on a tick. */
export function normalQuantile(p: number): number {
  let low = -40;
  let high = 40;
  for (let round = 0; round < 64; round++) {
    const middle = (low + high) / 2;
    if (normalCdf(middle) < p) low = middle;
    else high = middle;
  }
  return high;
}
