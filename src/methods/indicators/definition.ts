import type { BankMeasures } from './measures.js';

/** `fraction` is best shown as a percentage, and `number` has no unit. */
export type Unit = 'fraction' | 'number' | 'usd_millions';

export interface IndicatorDeclaration {
  name: string;
  label: string;
  unit: Unit;
  formula: string;
  /** Set where a higher value means less risk, so that the model negates it. */
  higherIsSafer?: true;
  /** The input without which it is missing. */
  needs: string;
}

export interface Factor {
  name: string;
  label: string;
  indicators: readonly IndicatorDeclaration[];
  /** Writes the indicators, in their declared order, from `out[at]` on. It is one call for all, for speed. */
  compute(bank: BankMeasures, out: Float64Array, at: number): void;
}

/** The three indexes that a bank is measured against, in the order of `BankMeasures.pairs`. */
export const BENCHMARKS = [
  { suffix: '', label: 'national index', needs: 'an index column in banks.csv, with its closes' },
  { suffix: 'Glb', label: 'global index', needs: 'indexes.global in tailwatch.json, with its closes' },
  { suffix: 'GlbBk', label: 'bank sector index', needs: 'indexes.sector in tailwatch.json, with its closes' },
] as const;

/** One indicator for each of the three indexes. */
export function againstEachIndex(
  base: Omit<IndicatorDeclaration, 'needs'>,
  alsoNeeds?: string,
): IndicatorDeclaration[] {
  return BENCHMARKS.map((index) => ({
    ...base,
    name: base.name + index.suffix,
    label: `${base.label} (${index.label})`,
    needs: alsoNeeds ? `${index.needs}; ${alsoNeeds}` : index.needs,
  }));
}

export function inReports(columns: string): string {
  return `${columns} in fundamentals.csv`;
}

export const MARKET_CAP = 'market_cap in prices.csv';
