// G-SIB scores: Σ weight × category share, in basis points. The Basel Committee weighs its five categories equally and
// caps substitutability at 500. The two smart scores have no cap, and take their weights from weights.ts.
// Example: a bank with 8% of each substitutability amount and 2% of all others scores 260, or 320 without the cap.
// Reference: Benoit, equations 2, 3 and 13.
import { InputError, type Note } from '../../core/errors.js';
import { compareText } from '../../core/text.js';
import { CATEGORIES, indicatorsOf, type Category, type GsibRecord, type GsibTotals } from './indicators.js';
import { categoryShares, indicatorShares } from './shares.js';
import { dot, equalRiskWeights, riskOf, type Risk } from './weights.js';

export const SCORES = ['bcbs', 'uncapped', 'erc_category', 'erc_indicator'] as const;
export type ScoreName = (typeof SCORES)[number];

export const LEVELS = ['categories', 'indicators'] as const;
export type Level = (typeof LEVELS)[number];

export interface ScoredBank {
  id: string;
  name: string;
  rwa: number;
  /** In basis points. The smart scores are NaN where there are too few banks to find their weights. */
  scores: Record<ScoreName, number>;
  /** Uncapped. */
  categories: Record<Category, number>;
}

export interface Weighting {
  risk: Risk;
  /** The Committee's weights. */
  bcbs: number[];
  erc: number[];
}

export interface GsibYear extends Record<Level, Weighting> {
  year: number;
  /** Highest BCBS score first. */
  banks: ScoredBank[];
  /** The categories' risk once substitutability is capped. */
  cappedRisk: Risk;
}

export interface GsibOptions {
  /** The first and last year to score; by default all. */
  from?: number;
  to?: number;
  /** Totals to divide by in place of the column sums, so that any number of banks can be scored. */
  denominators?: readonly GsibTotals[];
  /** The year whose smart weights serve for every year. */
  baseYear?: number;
  note?: Note;
}

const SUBSTITUTABILITY_CAP = 500;
const EQUAL_WEIGHTS = CATEGORIES.map(() => 1 / CATEGORIES.length);
/** The Committee's sample has about 75 banks; shares of far fewer do not compare with its cut-offs. */
const PLAUSIBLE_SAMPLE = 50;

/** The fewest banks that can give the year's indicators a covariance of full rank. */
function banksNeeded(year: number): number {
  return indicatorsOf(year).length + 1;
}

function tooFewBanks(year: number, count: number): string {
  return `Too few banks in ${year}: ${count}, and the smart weights need ${banksNeeded(year)}.`;
}

/** The denominators of a year, or undefined if the column sums are to be used. */
function totalsFor(year: number, count: number, { denominators, note }: GsibOptions): GsibTotals | undefined {
  const given = denominators?.filter((totals) => totals.year === year) ?? [];
  if (given.length > 1) throw new InputError(`The denominators have ${given.length} rows for ${year}. Keep one.`);
  if (given.length === 1) return given[0];
  if (count < banksNeeded(year)) {
    throw new InputError(`${tooFewBanks(year, count)} Add banks, or give denominators for ${year} to score fewer.`);
  }
  if (denominators) note?.(`There are no denominators for ${year}, so its shares are of the column sums.`);
  if (count < PLAUSIBLE_SAMPLE) {
    note?.(`Shares of only ${count} banks overstate the scores and buckets of ${year}. Give denominators.`);
  }
  return undefined;
}

/** A base year's weights for another year. Across 2021, underwriting and trading volume split or merge theirs. */
function carriedOver({ risk, erc }: Weighting, names: readonly string[]): number[] {
  const weights = new Map(risk.names.map((name, at) => [name, erc[at]]));
  if (names.length !== erc.length) {
    const joint = (weights.get('underwriting') ?? 0) + (weights.get('trading_volume') ?? 0);
    const each = names.includes('trading_volume') ? joint / 2 : joint;
    weights.set('underwriting', each).set('trading_volume', each);
  }
  return names.map((name) => weights.get(name) ?? NaN);
}

function capped(categories: readonly number[]): number[] {
  return categories.map((share, at) =>
    CATEGORIES[at] === 'substitutability' ? Math.min(share, SUBSTITUTABILITY_CAP) : share,
  );
}

function scoreYear(records: readonly GsibRecord[], options: GsibOptions, base?: GsibYear): GsibYear {
  const { year } = records[0];
  const byIndicator = indicatorShares(records, totalsFor(year, records.length, options));
  const byCategory = categoryShares(byIndicator, year);
  const hasEnoughBanks = records.length >= banksNeeded(year);
  if (!hasEnoughBanks && !base) options.note?.(`${tooFewBanks(year, records.length)} The smart scores are left empty.`);

  const weigh = (level: Level, names: readonly string[], shares: number[][], bcbs: number[]): Weighting => {
    const risk = riskOf(`${level} of ${year}`, names, shares);
    if (base) return { risk, bcbs, erc: carriedOver(base[level], names) };
    return { risk, bcbs, erc: hasEnoughBanks ? equalRiskWeights(risk) : names.map(() => NaN) };
  };
  const names = indicatorsOf(year).map(({ name }) => name);
  const official = indicatorsOf(year).map(({ weight }) => weight / CATEGORIES.length);
  const categories = weigh('categories', CATEGORIES, byCategory, [...EQUAL_WEIGHTS]);
  const indicators = weigh('indicators', names, byIndicator, official);

  const banks = records.map(({ id, name = id, rwa = NaN }, bank): ScoredBank => {
    const shares = byCategory[bank];
    const scores = {
      bcbs: dot(EQUAL_WEIGHTS, capped(shares)),
      uncapped: dot(EQUAL_WEIGHTS, shares),
      erc_category: dot(categories.erc, shares),
      erc_indicator: dot(indicators.erc, byIndicator[bank]),
    };
    const named = Object.fromEntries(CATEGORIES.map((category, at) => [category, shares[at]]));
    return { id, name, rwa, scores, categories: named as Record<Category, number> };
  });
  banks.sort((left, right) => right.scores.bcbs - left.scores.bcbs || compareText(left.id, right.id));
  const cappedRisk = riskOf(`capped categories of ${year}`, CATEGORIES, byCategory.map(capped));
  return { year, banks, categories, indicators, cappedRisk };
}

/** Scores each year's banks against each other, oldest year first. */
export function scoreGsibs(records: readonly GsibRecord[], options: GsibOptions = {}): GsibYear[] {
  const { from = -Infinity, to = Infinity, baseYear } = options;
  const years = [...new Set(records.map(({ year }) => year))].sort((left, right) => left - right);
  if (years.length === 0) throw new InputError('Too few banks: the G-SIB table has no rows.');
  const recordsOf = (year: number): GsibRecord[] => records.filter((record) => record.year === year);
  const held = `The table has ${years.join(', ')}.`;

  let base: GsibYear | undefined;
  if (baseYear !== undefined) {
    const sample = recordsOf(baseYear);
    if (sample.length < banksNeeded(baseYear)) {
      throw new InputError(`${tooFewBanks(baseYear, sample.length)} Choose another base year. ${held}`);
    }
    base = scoreYear(sample, options);
  }
  const chosen = years.filter((year) => year >= from && year <= to);
  if (chosen.length === 0) {
    throw new InputError(`No bank has data for ${from === to ? from : 'the years asked for'}. ${held}`);
  }
  return chosen.map((year) => (year === base?.year ? base : scoreYear(recordsOf(year), options, base)));
}
