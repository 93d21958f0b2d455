// The stationary bootstrap of Q, over the rows (one bank today, another 1 to `lags` dates ago). After each row drawn it
// takes the next, or with a chance of 1 / block length a random one. A resample's Q* is the Q of ρ* − ρ.
// The order of rows does not affect Q*, so a resample is stored as how often each row was drawn. One serves all pairs.
// Example: with a block length of 3 and the seed 1, six rows are drawn 1, 0, 1, 1, 1, 2 times.
// Reference: Politis and Romano (1994), as used by Baumöhl et al., section 2.2.
import type { Progress } from '../../core/errors.js';
import { Random } from '../../core/random.js';
import { hitRank, HitTable } from './hits.js';
import { crossProduct, inverseNorm, lagWeight, quantilogramsOf, type Quantilograms } from './quantilogram.js';

export interface Sample {
  returns: Float64Array[];
  tau: number;
  lags: number;
  /** The mean length of a block. The lengths are geometric. */
  blockLength: number;
  seed: number;
}

/** Some of a bootstrap's replicates: from `first` up to, but without, `end`. */
export interface Share extends Sample {
  first: number;
  end: number;
}

/** Counts into `draws`, which has a place for each row, how often a resample takes it. Blocks wrap around. */
export function drawRows(draws: Int32Array, blockLength: number, random: Random): void {
  const rows = draws.length;
  draws.fill(0);
  let row = random.below(rows);
  for (let drawn = 0; drawn < rows; drawn++) {
    draws[row]++;
    row = random.uniform() * blockLength < 1 ? random.below(rows) : (row + 1) % rows;
  }
}

function datesByReturn(series: Float64Array): Int32Array {
  return Int32Array.from(series.keys()).sort((left, right) => series[left] - series[right]);
}

export class Resampler {
  readonly observed: Quantilograms;
  private readonly sample: Sample;
  private readonly rows: number;
  private readonly rank: number;
  private readonly ascending: Int32Array[];
  /** How often each row was drawn, by its date. Zeros pad both ends, so that a lagged date needs no check of bounds. */
  private readonly draws: Int32Array;
  private readonly targets: HitTable;
  private readonly targetHits: Int32Array;
  private readonly targetScales: Float64Array;
  private readonly jointHits: Int32Array;
  private readonly statistics: Float64Array;
  private readonly hitRows: Int32Array;
  private hitRowCount = 0;

  constructor(sample: Sample) {
    const { returns, tau, lags } = sample;
    this.sample = sample;
    this.observed = quantilogramsOf(returns, tau, lags);
    const { banks, dates } = this.observed;
    this.rows = dates - lags;
    this.rank = hitRank(this.rows, tau);
    this.ascending = returns.map(datesByReturn);
    this.draws = new Int32Array(dates + lags);
    this.targets = new HitTable(dates, banks);
    this.targetHits = new Int32Array(banks);
    this.targetScales = new Float64Array(banks);
    this.jointHits = new Int32Array(banks);
    this.statistics = new Float64Array(banks);
    this.hitRows = new Int32Array(dates);
  }

  /** Each replicate has a random stream of its own, so it is the same whichever worker draws it. */
  draw(replicate: number): void {
    const { tau, lags, blockLength, seed } = this.sample;
    drawRows(this.draws.subarray(lags, lags + this.rows), blockLength, new Random(seed, replicate));
    this.targets.clear();
    for (let bank = 0; bank < this.observed.banks; bank++) {
      this.targetHits[bank] = this.findHits(bank, 0);
      this.targetScales[bank] = inverseNorm(this.targetHits[bank], this.rows, tau);
      for (let at = 0; at < this.hitRowCount; at++) this.targets.add(this.hitRows[at], bank);
    }
  }

  /** Q* from one bank to each bank, in the resample last drawn. The next call overwrites it. */
  statisticsFrom(from: number): Float64Array {
    const { draws, hitRows, jointHits, targets } = this;
    this.statistics.fill(0);
    for (let lag = 1; lag <= this.sample.lags; lag++) {
      const hits = this.findHits(from, lag);
      for (let at = 0; at < this.hitRowCount; at++) targets.tally(hitRows[at], draws[hitRows[at]], jointHits);
      this.addLag(from, lag, hits);
    }
    return this.statistics;
  }

  /** Adds one lag's term to each Q*, and clears the tallies. Most of the time goes here. */
  private addLag(from: number, lag: number, hits: number): void {
    const { observed, jointHits, targetHits, targetScales, statistics } = this;
    const { banks, values } = observed;
    const { tau } = this.sample;
    const scale = inverseNorm(hits, this.rows, tau);
    const weight = lagWeight(lag, observed.dates);
    const offset = observed.offset(from, lag);
    const withoutTarget = crossProduct(0, hits, this.rows, tau);
    for (let to = 0; to < banks; to++) {
      const rho = (withoutTarget + jointHits[to] - tau * targetHits[to]) * scale * targetScales[to];
      const deviation = rho - values[offset + to];
      statistics[to] += weight * deviation * deviation;
      jointHits[to] = 0;
    }
  }

  /** Lists the distinct rows that are hits in one column of the resample, and counts them as often as drawn. */
  private findHits(bank: number, lag: number): number {
    const { draws, hitRows, rank } = this;
    const ascending = this.ascending[bank];
    const series = this.sample.returns[bank];
    let hits = 0;
    let found = 0;
    let at = 0;
    // Writing first and keeping the row only if it was drawn saves a branch that cannot be predicted.
    while (hits < rank) {
      const row = ascending[at++] + lag;
      hitRows[found] = row;
      found += Number(draws[row] > 0);
      hits += draws[row];
    }
    const highestHit = series[ascending[at - 1]];
    for (; at < ascending.length && series[ascending[at]] === highestHit; at++) {
      const row = ascending[at] + lag;
      if (draws[row] > 0) hitRows[found++] = row;
      hits += draws[row];
    }
    this.hitRowCount = found;
    return hits;
  }
}

const REPLICATES_PER_REPORT = 25;

/** For each ordered pair, at `from * banks + to`, the number of replicates with Q* ≥ Q. */
export function countExceedances(share: Share, progress?: Progress): Uint32Array {
  const resampler = new Resampler(share);
  const { observed } = resampler;
  const { banks } = observed;
  const exceedances = new Uint32Array(banks * banks);
  const bars = Float64Array.from(exceedances, (_, pair) => observed.q(Math.floor(pair / banks), pair % banks));
  for (let replicate = share.first; replicate < share.end; replicate++) {
    resampler.draw(replicate);
    for (let from = 0; from < banks; from++) {
      const statistics = resampler.statisticsFrom(from);
      for (let to = 0, pair = from * banks; to < banks; to++, pair++) {
        exceedances[pair] += Number(statistics[to] >= bars[pair]);
      }
    }
    const done = replicate + 1 - share.first;
    if (done % REPLICATES_PER_REPORT === 0 || replicate + 1 === share.end) progress?.(done, share.end - share.first);
  }
  return exceedances;
}
