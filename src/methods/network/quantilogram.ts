// The cross-quantilogram: whether one bank's hits predict another's k dates later. With ψ = hit − τ over T dates,
//   ρ(k) = Σ ψ_to(t)·ψ_from(t−k) / √(Σ ψ_to(t)² · Σ ψ_from(t−k)²)    Q = T(T+2)·Σ ρ(k)² / (T−k)
// ψ takes only two values, so each of the three sums follows from counts of hits.
// Example: with τ = 25% and one lag, the returns −3, 1, −2, 2, 3, 4 lead 1, −3, 2, 3, −2, 4 by ρ = 0.24 and Q = 0.54.
// Reference: Han, Linton, Oka and Whang (2016), as used by Baumöhl et al., equation 1.
import { hitDates, HitTable } from './hits.js';

/** 1 / √Σψ² over `count` dates. */
export function inverseNorm(hits: number, count: number, tau: number): number {
  return 1 / Math.sqrt(hits * (1 - 2 * tau) + count * tau * tau);
}

/** Σψψ′ over `count` dates, from the dates on which both have a hit and the sum of the two series' hits. */
export function crossProduct(jointHits: number, summedHits: number, count: number, tau: number): number {
  return jointHits - tau * summedHits + count * tau * tau;
}

/** What a squared correlation at this lag counts for in the Ljung-Box statistic Q. */
export function lagWeight(lag: number, dates: number): number {
  return (dates * (dates + 2)) / (dates - lag);
}

/** ρ(1) to ρ(lags) for every ordered pair of banks. */
export class Quantilograms {
  readonly banks: number;
  readonly dates: number;
  readonly lags: number;
  /** Indexed by the leading bank, then the lag, then the following bank. */
  readonly values: Float64Array;

  /** `hits` holds the `hitDates` of each bank. */
  constructor(hits: readonly (readonly number[])[], dates: number, tau: number, lags: number) {
    this.banks = hits.length;
    this.dates = dates;
    this.lags = lags;
    this.values = new Float64Array(this.banks * lags * this.banks);
    const table = new HitTable(dates, this.banks);
    hits.forEach((own, bank) => own.forEach((date) => table.add(date, bank)));
    for (let lag = 1; lag <= lags; lag++) this.fillLag(hits, table, tau, lag);
  }

  /** Where the values from one bank at one lag start. */
  offset(from: number, lag: number): number {
    return (from * this.lags + lag - 1) * this.banks;
  }

  rho(from: number, to: number, lag: number): number {
    return this.values[this.offset(from, lag) + to];
  }

  q(from: number, to: number): number {
    let sum = 0;
    for (let lag = 1; lag <= this.lags; lag++) sum += lagWeight(lag, this.dates) * this.rho(from, to, lag) ** 2;
    return sum;
  }

  private fillLag(hits: readonly (readonly number[])[], table: HitTable, tau: number, lag: number): void {
    const count = this.dates - lag;
    const targetHits = hits.map((own) => own.filter((date) => date >= lag).length);
    const targetScales = targetHits.map((own) => inverseNorm(own, count, tau));
    const jointHits = new Int32Array(this.banks);
    for (let from = 0; from < this.banks; from++) {
      const leading = hits[from].filter((date) => date < count);
      jointHits.fill(0);
      for (const date of leading) table.tally(date + lag, 1, jointHits);
      const scale = inverseNorm(leading.length, count, tau);
      const offset = this.offset(from, lag);
      for (let to = 0; to < this.banks; to++) {
        const product = crossProduct(jointHits[to], leading.length + targetHits[to], count, tau);
        this.values[offset + to] = product * scale * targetScales[to];
      }
    }
  }
}

export function quantilogramsOf(returns: readonly Float64Array[], tau: number, lags: number): Quantilograms {
  const hits = returns.map((series) => hitDates(series, tau));
  return new Quantilograms(hits, returns[0].length, tau, lags);
}
