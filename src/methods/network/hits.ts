// A hit is a return ≤ Q(τ), the type 7 quantile of its window. Q(τ) lies between two neighbouring sorted values, so the
// hits are the ⌊(n−1)·τ⌋ + 1 lowest returns, and any that tie with the highest of those.
// Example: with τ = 25%, the returns 3, −4, 1, −2, 5 have the hits −4 and −2.
// Reference: Baumöhl et al., section 2.2.

/** Keeps a product such as 100 × 0.29, which falls a hair short of 29, from losing a rank. */
const ROUNDING_SLACK = 1e-9;

/** How many of `count` values are hits where there are no ties. */
export function hitRank(count: number, tau: number): number {
  return Math.floor((count - 1) * tau + ROUNDING_SLACK) + 1;
}

/** Keeps only the lowest values in order, which is several times faster than sorting them all. */
function nthLowest(values: Float64Array, rank: number): number {
  const lowest = new Float64Array(rank).fill(Infinity);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value >= lowest[rank - 1]) continue;
    let place = rank - 1;
    for (; place > 0 && lowest[place - 1] > value; place--) lowest[place] = lowest[place - 1];
    lowest[place] = value;
  }
  return lowest[rank - 1];
}

/** The places of the hits, in order. */
export function hitDates(returns: Float64Array, tau: number): number[] {
  const highestHit = nthLowest(returns, hitRank(returns.length, tau));
  const dates: number[] = [];
  for (let date = 0; date < returns.length; date++) if (returns[date] <= highestHit) dates.push(date);
  return dates;
}

/** Which banks have a hit on each date. Hits are sparse, so counting through lists beats multiplying series. */
export class HitTable {
  private readonly banks: number;
  private readonly lists: Uint16Array;
  private readonly lengths: Int32Array;

  constructor(dates: number, banks: number) {
    this.banks = banks;
    this.lists = new Uint16Array(dates * banks);
    this.lengths = new Int32Array(dates);
  }

  clear(): void {
    this.lengths.fill(0);
  }

  add(date: number, bank: number): void {
    this.lists[date * this.banks + this.lengths[date]++] = bank;
  }

  /** Adds `weight` to the tally of each bank that has a hit on the date. */
  tally(date: number, weight: number, tallies: Int32Array): void {
    const { lists } = this;
    const start = date * this.banks;
    const end = start + this.lengths[date];
    for (let at = start; at < end; at++) tallies[lists[at]] += weight;
  }
}
