// The events that follow from prices alone: a change of grade, a shock, and a fall of the whole market.
import type { Bank } from '../../core/data.js';
import { orNull } from '../../core/numbers.js';
import type { GradeSettings } from '../../core/settings.js';
import { compareText } from '../../core/text.js';
import { gradeDrivers } from '../../methods/grade/drivers.js';
import { probabilityOf, TOLERANCE, type Grading } from '../../methods/grade/grader.js';
import type { Move } from '../../methods/grade/market-move.js';
import { EVENTS, type Announcement } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { gradeOrNull, GRADES } from '../../protocol/grades.js';
import { aboutBank, eventId, type Occasion } from './announcements.js';

type Shock = Announcement<'shock'>;

/** The background that a page gives to a bank's move: its rank, its systemic roles, and what its market did. */
export interface Setting extends Pick<Shock, 'grade_rank' | 'graded' | 'systemic'> {
  market: Move;
}

export interface Verdict extends Occasion {
  status: Shock['status'];
}

/** Beyond the loss that makes a shock critical, each of these pages again. */
const FURTHER_LOSSES = [0.4, 0.6, 0.8];
/**
 * Each split ratio, with how closely a fall must match it. Real falls of a third are common, so three-for-two must
 * match more closely.
 */
const USUAL_SPLITS = [[1.5, 0.005], ...[2, 3, 4, 5, 8, 10, 20].map((ratio) => [ratio, 0.01])];

type MoveFields = Omit<Shock, 'id' | 'type' | 'severity' | 'page' | 'kind' | 'slide' | 'grade' | 'market_wide'>;

const basisOf = ({ isMedian }: Move): Shock['market_basis'] => (isMedian ? 'median' : 'index');

/** A split ratio that would explain the fall, leaving the bank unchanged or in line with its market. */
function possibleSplit(dailyReturn: number, market: Move): number | null {
  const explains = ([ratio, tolerance]: number[]): boolean =>
    [0, market.return].some((move) => Math.abs(ratio * (1 + dailyReturn) - 1 - move) <= tolerance);
  return USUAL_SPLITS.find(explains)?.[0] ?? null;
}

/** How grave it is to stand at a grade. */
export const gradeSeverity = EVENTS.grade.severity;

export const shockSeverity = (dailyReturn: number, settings: GradeSettings): Severity =>
  EVENTS.shock.severity(-dailyReturn, settings.critical_loss - TOLERANCE);

/** 0 for a warning, and from 1 on for a critical shock as the day's loss deepens. */
export function shockDepth(severity: Severity, dailyReturn: number | null): number {
  return severity === 'critical'
    ? 1 + FURTHER_LOSSES.filter((loss) => -(dailyReturn ?? 0) >= loss - TOLERANCE).length
    : 0;
}

function moveFields(
  bank: Bank,
  grading: Grading,
  { market, ...setting }: Setting,
  { date, status, cause }: Verdict,
): MoveFields {
  return {
    ...{ date, ...aboutBank(bank), status, cause },
    price: grading.price,
    return: orNull(grading.return),
    market_return: orNull(market.return),
    market_basis: basisOf(market),
    ...setting,
    possible_split: possibleSplit(grading.return, market),
  };
}

/** `before` holds the earlier grade, and the figures that the drivers are compared with. */
export function gradeEvent(
  bank: Bank,
  [before, after]: [Grading, Grading],
  setting: Setting,
  verdict: Verdict,
): Announcement<'grade'> {
  const direction = after.grade > before.grade ? 'downgrade' : 'upgrade';
  const severity = direction === 'downgrade' ? gradeSeverity(after.grade) : 'info';
  const [from, to] = [GRADES[before.grade], GRADES[after.grade]];
  return {
    id: eventId('grade', bank.id, verdict.date, to, verdict.status, verdict.revision),
    type: 'grade',
    ...moveFields(bank, after, setting, verdict),
    ...{ from, to, direction, severity },
    page: severity !== 'info',
    probability: probabilityOf(after),
    drivers: gradeDrivers(before, after, direction),
  };
}

export function shockEvent(
  bank: Bank,
  { grading, isMarketWide }: { grading: Grading; isMarketWide: boolean },
  setting: Setting,
  verdict: Verdict,
  settings: GradeSettings,
): Shock {
  const severity = shockSeverity(grading.return, settings);
  const stage = isMarketWide ? 'market' : shockDepth(severity, grading.return);
  return {
    id: eventId('shock', bank.id, verdict.date, stage, verdict.status, verdict.revision),
    type: 'shock',
    ...moveFields(bank, grading, setting, verdict),
    kind: grading.shock ?? 'day',
    slide: grading.slideSinceShock,
    grade: gradeOrNull(grading.grade),
    market_wide: isMarketWide,
    severity,
    page: !isMarketWide,
  };
}

/** `shocks` are the market-wide ones of one index and date. */
export function marketEvent(
  index: string,
  move: Move,
  shocks: readonly Pick<Shock, 'bank' | 'name' | 'country' | 'region' | 'price' | 'return' | 'grade'>[],
  { date, status, cause, revision }: Verdict,
  page: boolean,
): Announcement<'market'> {
  const banks = shocks
    .map(({ bank: id, name, country, region, price, grade, ...shock }) => {
      return { id, name, country, region, price, return: shock.return, grade };
    })
    .sort((left, right) => (left.return ?? 0) - (right.return ?? 0) || compareText(left.id, right.id));
  return {
    id: eventId('market', index, date, banks.length, status, revision),
    type: 'market',
    ...{ date, status, cause, index },
    return: orNull(move.return),
    slide: orNull(move.slide),
    basis: basisOf(move),
    banks,
    severity: EVENTS.market.severity(),
    page,
  };
}
