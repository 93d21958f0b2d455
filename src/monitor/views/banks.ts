import { isRetired } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { orNull } from '../../core/numbers.js';
import { compareText } from '../../core/text.js';
import { probabilityOf } from '../../methods/grade/grader.js';
import { INDICATORS, type Indicator, type Reading } from '../../methods/indicators/catalogue.js';
import type { BankSummary } from '../../protocol/banks.js';
import type { IndicatorValues } from '../../protocol/fields.js';
import { gradeOrNull } from '../../protocol/grades.js';
import type { Ledger } from '../alerts/ledger.js';
import type { Standing } from '../daily/standing.js';
import type { DailyState } from '../daily/state.js';
import type { LiveRecords } from '../intraday/intraday.js';
import type { YearlyContext } from './yearly-context.js';

type Ratings = Pick<BankSummary, 'grade' | 'probability' | 'rank' | 'score' | 'cluster' | 'rating' | 'art_class'>;

export interface RankRow extends Ratings {
  id: string;
}

export const dateOrNull = (day: Day): string | null => (Number.isFinite(day) ? formatDay(day) : null);

export function indicatorValues(reading: Reading, indicators: readonly Indicator[] = INDICATORS): IndicatorValues {
  return Object.fromEntries(indicators.map(({ name, slot }) => [name, orNull(reading[slot])]));
}

export function ratingsOf({ rank, assessment, cluster, art, grader }: Standing): Ratings {
  return {
    grade: gradeOrNull(grader.last.grade),
    probability: orNull(probabilityOf(grader.last)),
    rank: orNull(rank),
    score: orNull(assessment.score),
    cluster: orNull(assessment.cluster),
    rating: orNull(cluster.shown),
    art_class: orNull(art.shown),
  };
}

export function gsibFieldsOf(
  context: YearlyContext,
  id: string,
  day: Day,
): Pick<BankSummary, 'gsib_bucket' | 'gsib_to_next_bucket'> {
  const gsib = context.gsibOf(id, day);
  return { gsib_bucket: gsib?.bucket ?? null, gsib_to_next_bucket: gsib?.to_next_bucket ?? null };
}

export function statusOf(state: DailyState, standing: Standing): Pick<BankSummary, 'status' | 'reason'> {
  const { bank, indicators } = standing;
  if (standing.rank > 0) return { status: 'rated', reason: null };
  if (bank.until !== undefined && isRetired(bank, state.day)) {
    return { status: 'retired', reason: `retired after ${formatDay(bank.until)}` };
  }
  if (indicators.lastDay === -Infinity) return { status: 'unrated', reason: 'it has no close yet' };
  if (standing.isActiveOn(state.day))
    return { status: 'unrated', reason: state.scorer.unratedReason(indicators.reading) };
  return { status: 'lapsed', reason: `no close since ${formatDay(indicators.lastDay)}` };
}

/** The ranked banks from the riskiest on, then the others by their probability of collapse. */
export function inBoardOrder(state: DailyState): Standing[] {
  const zOf = (standing: Standing): number =>
    (standing.isActiveOn(state.day) && standing.grader.last.z) || -Number.MAX_VALUE;
  const unranked = [...state.standings.values()].filter((standing) => Number.isNaN(standing.rank));
  return [
    ...state.ranked,
    ...unranked.sort((left, right) => zOf(right) - zOf(left) || compareText(left.bank.id, right.bank.id)),
  ];
}

/** The banks that are not retired and have a recent close, ranked or not. */
export function rankRows(state: DailyState): RankRow[] {
  const active = inBoardOrder(state).filter((standing) => standing.isActiveOn(state.day));
  return active.map((standing) => ({ id: standing.bank.id, ...ratingsOf(standing) }));
}

function standingShock(ledger: Ledger, standing: Standing): BankSummary['shock'] {
  const marks = ledger.marksOf('shock', standing.bank.id);
  const event = marks.findLast((mark) => mark.provisional)?.event;
  if (event?.type === 'shock') {
    return {
      kind: event.kind,
      date: event.date,
      return: event.return,
      market_wide: event.market_wide,
      provisional: true,
    };
  }
  const sealed = marks.length > 0 ? standing.shocks.at(-1) : undefined;
  if (!sealed) return null;
  const { day, grading, isMarketWide } = sealed;
  return {
    kind: grading.shock ?? 'day',
    date: formatDay(day),
    return: orNull(grading.return),
    market_wide: isMarketWide,
    provisional: false,
  };
}

/** A caller with many banks to show passes `intraday.daysByRecency()` as `days`, to work it out only once. */
export function bankSummary(
  { state, intraday, ledger, context }: LiveRecords & { context: YearlyContext },
  standing: Standing,
  days?: readonly Day[],
): BankSummary {
  const { bank, indicators } = standing;
  const { id } = bank;
  const provisional = (scheme: 'cluster' | 'art' | 'grade'): number[] =>
    ledger.marksOf(scheme, id).flatMap((mark) => (mark.provisional ? mark.level : []));
  const isWatched = !isRetired(bank, state.day);
  const triggers = isWatched
    ? intraday.preview.baseOn(intraday.todayOf(standing, days), standing).grader.triggers
    : undefined;
  return {
    id,
    name: bank.name,
    country: bank.country ?? null,
    region: bank.region ?? null,
    date: dateOrNull(indicators.lastDay),
    ...statusOf(state, standing),
    close: orNull(indicators.lastClose),
    return: orNull(indicators.lastReturn),
    ...ratingsOf(standing),
    watchlist: standing.onWatchlist,
    stale: isWatched && (state.closeWatch.isStale(id) || ledger.marksOf('stale', id).length > 0),
    halted: intraday.halts.isHalted(id),
    shock: standingShock(ledger, standing),
    downgrade_price: orNull(triggers?.downgradePrice ?? NaN),
    shock_price: orNull(triggers?.shockPrice ?? NaN),
    provisional: {
      cluster: orNull(Math.min(...provisional('cluster'))),
      art: orNull(Math.max(...provisional('art'))),
      grade: gradeOrNull(Math.max(...provisional('grade'))),
    },
    ...gsibFieldsOf(context, id, state.day),
  };
}
