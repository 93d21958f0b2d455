import type { IndicatorInfo } from '../../protocol/system.js';
import type { Factor, IndicatorDeclaration } from './definition.js';
import { balanceSheetRatios } from './factors/balance-sheet-ratios.js';
import { betaCorrelation } from './factors/beta-correlation.js';
import { bookCredit } from './factors/book-credit.js';
import { individualMarketRisk } from './factors/individual-market-risk.js';
import { marketCredit } from './factors/market-credit.js';
import { marketLiquidity } from './factors/market-liquidity.js';
import { regulatoryCapital } from './factors/regulatory-capital.js';
import { size } from './factors/size.js';
import { srisk } from './factors/srisk.js';
import { systemicRisk } from './factors/systemic-risk.js';

/** The ten factors of Mercadier et al., section 4, in the order in which their indicators are printed and stored. */
export const FACTORS: readonly Factor[] = [
  individualMarketRisk,
  betaCorrelation,
  systemicRisk,
  srisk,
  marketCredit,
  bookCredit,
  balanceSheetRatios,
  regulatoryCapital,
  marketLiquidity,
  size,
];

/** The model reads these as rolling medians: read daily, the volume of a bank run would count as safety. */
export const SMOOTHED = ['VolmPx', 'VolmNbSh'];

/** One bank on one date: the 72 indicators, then the medians of the smoothed ones. Missing is NaN. */
export type Reading = Float64Array;

export interface Indicator extends IndicatorDeclaration {
  factor: string;
  /** Its place in a reading. */
  slot: number;
  /** The place that the model reads: `slot`, or that of its median. */
  modelSlot: number;
}

export const INDICATORS: readonly Indicator[] = FACTORS.flatMap((factor) =>
  factor.indicators.map((declared) => ({ ...declared, factor: factor.name })),
).map((declared, slot, all) => {
  const smoothed = SMOOTHED.indexOf(declared.name);
  return { ...declared, slot, modelSlot: smoothed < 0 ? slot : all.length + smoothed };
});

export const READING_WIDTH = INDICATORS.length + SMOOTHED.length;

/** What each place of a reading holds. Whatever stores readings stores these with them. */
export const READING_NAMES: readonly string[] = [
  ...INDICATORS.map(({ name }) => name),
  ...SMOOTHED.map((name) => `${name}Median`),
];

/** Puts values that were stored under `names` into the current order. One that was not stored is missing. */
export function readingFrom(names: readonly string[], values: ArrayLike<number>): Reading {
  return Float64Array.from(READING_NAMES, (name) => values[names.indexOf(name)] ?? NaN);
}

const BY_NAME = new Map(INDICATORS.map((indicator) => [indicator.name, indicator]));

export function findIndicator(name: string): Indicator | undefined {
  return BY_NAME.get(name);
}

export function slotOf(name: string): number {
  const indicator = BY_NAME.get(name);
  if (!indicator) throw new RangeError(`There is no indicator named ${name}`);
  return indicator.slot;
}

export function emptyReading(): Reading {
  return new Float64Array(READING_WIDTH).fill(NaN);
}

export function describeIndicators(): IndicatorInfo[] {
  return INDICATORS.map(({ name, factor, label, unit, higherIsSafer, formula, needs }) => {
    return { name, factor, label, unit, higher_is: higherIsSafer ? 'safer' : 'riskier', formula, needs };
  });
}
