import jStat from 'jstat/dist/jstat.js';
import { yearOf, type Day } from '../../core/dates.js';
import type { Seal } from '../../monitor/daily/seal.js';
import { volatilityOf } from './baseline.js';

/** By date, then by bank. Only their order is used, so any one unit will do. */
export type CdsSpreads = ReadonlyMap<Day, ReadonlyMap<string, number>>;

export const MIN_CDS_BANKS = 5;

/** Spearman's correlation across banks with the spreads of one date. */
export interface DailyAgreement {
  day: Day;
  banks: number;
  score: number;
  baseline: number;
}

/** The daily correlations, averaged over a period. */
export interface CdsAgreement {
  /** A year, or `all`. */
  period: string;
  dates: number;
  banks: number;
  score: number;
  baseline: number;
  /** The share of dates on which the score's correlation is the higher. */
  score_ahead_share: number;
}

export function agreementOn({ state, input }: Seal, spreads: CdsSpreads): DailyAgreement | undefined {
  const quoted = spreads.get(input.day);
  if (!quoted) return undefined;
  const banks = state.ranked.filter(({ bank }) => quoted.has(bank.id));
  if (banks.length < MIN_CDS_BANKS) return undefined;
  const market = banks.map(({ bank }) => quoted.get(bank.id) ?? NaN);
  const scores = banks.map(({ assessment }) => assessment.score);
  const score = jStat.spearmancoeff(scores, market);
  const baseline = jStat.spearmancoeff(banks.map(volatilityOf), market);
  return Number.isFinite(score + baseline) ? { day: input.day, banks: banks.length, score, baseline } : undefined;
}

/** Equal correlations can differ in their last digits. */
const ROUNDING = 1e-12;

function meansOver(period: string, dates: readonly DailyAgreement[]): CdsAgreement {
  const mean = (valueOf: (date: DailyAgreement) => number): number =>
    dates.reduce((sum, date) => sum + valueOf(date), 0) / dates.length;
  return {
    period,
    dates: dates.length,
    banks: mean(({ banks }) => banks),
    score: mean(({ score }) => score),
    baseline: mean(({ baseline }) => baseline),
    score_ahead_share: mean(({ score, baseline }) => Number(score > baseline + ROUNDING)),
  };
}

/** The whole test first, then each year. */
export function summariseAgreement(dates: readonly DailyAgreement[]): CdsAgreement[] {
  if (dates.length === 0) return [];
  const years = [...new Set(dates.map(({ day }) => yearOf(day)))];
  const datesOf = (year: number): DailyAgreement[] => dates.filter(({ day }) => yearOf(day) === year);
  return [meansOver('all', dates), ...years.map((year) => meansOver(String(year), datesOf(year)))];
}
