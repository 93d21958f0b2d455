import { orNull } from '../../core/numbers.js';
import { READING_WIDTH, slotOf, type Reading } from '../../methods/indicators/catalogue.js';
import { equalIndexOf } from '../../methods/network/equal-index.js';
import type { BankDay } from '../../protocol/banks.js';
import { GRADES } from '../../protocol/grades.js';
import type { Area, SystemDay } from '../../protocol/system.js';
import type { Seal } from '../daily/seal.js';
import { areasOf } from './areas.js';
import { gsibFieldsOf, ratingsOf } from './banks.js';
import type { YearlyContext } from './yearly-context.js';

export interface BankRow extends Omit<BankDay, 'indicators'> {
  id: string;
  name: string;
  country: string | null;
  region: string | null;
  reading: Reading;
}

/** All that history keeps of one sealed date. It is a copy, and stays right when the state moves on. */
export interface HistoryDay {
  date: string;
  /** The banks that had a close. */
  banks: BankRow[];
  areas: Area[];
  system: SystemDay;
  /**
   * True for the past of banks that were added later. The store adds its `banks` to the date, and ignores `areas` and
   * `system`.
   */
  isAddition?: boolean;
}

const SRISK = slotOf('SRISKMES');

export function systemDay({ state, date }: Seal): SystemDay {
  const { ranked } = state;
  const clusters = new Array<number>(state.scorer.clusterCount).fill(0);
  const ratings = [...clusters];
  for (const { cluster } of ranked) {
    clusters[cluster.raw - 1]++;
    ratings[cluster.level - 1]++;
  }
  const grades = GRADES.map(() => 0);
  for (const { grader } of state.active()) if (grader.last.grade >= 0) grades[grader.last.grade]++;
  const shortfalls = [...state.active()].map(({ indicators }) => indicators.reading[SRISK]).filter(Number.isFinite);
  const network = state.network?.figures();
  return {
    date,
    peers: ranked.length,
    clusters,
    ratings,
    grades,
    mean_score: orNull(ranked.reduce((sum, { assessment }) => sum + assessment.score, 0) / ranked.length),
    watchlist: ranked.filter((standing) => standing.onWatchlist).length,
    network_index: network?.index ?? null,
    network_equal_index: network ? equalIndexOf(network) : null,
    network_density: network?.density ?? null,
    // One bank's surplus does not cover another's shortfall.
    srisk: shortfalls.length > 0 ? shortfalls.reduce((sum, shortfall) => sum + Math.max(0, shortfall), 0) : null,
    srisk_banks: shortfalls.length,
  };
}

export function historyDay(seal: Seal, context: YearlyContext): HistoryDay {
  const { state, date } = seal;
  const positions = new Map(state.network?.figures()?.banks.map((position) => [position.id, position]));
  const readings = new Float64Array(seal.closed.length * READING_WIDTH);
  // The fields are written out, because a spread here would cost as much as computing the indicators.
  const banks = seal.closed.map((standing, row): BankRow => {
    const { bank, indicators } = standing;
    const { grade, probability, rank, score, cluster, rating, art_class } = ratingsOf(standing);
    const { gsib_bucket, gsib_to_next_bucket } = gsibFieldsOf(context, bank.id, state.day);
    const position = positions.get(bank.id);
    readings.set(indicators.reading, row * READING_WIDTH);
    return {
      id: bank.id,
      name: bank.name,
      country: bank.country ?? null,
      region: bank.region ?? null,
      date,
      close: indicators.lastClose,
      return: orNull(indicators.lastReturn),
      grade,
      probability,
      shock: standing.grader.last.shock ?? null,
      rank,
      score,
      cluster,
      rating,
      art_class,
      peers: state.ranked.length,
      watchlist: standing.onWatchlist,
      hits: indicators.wasHit ? indicators.hits.filter(({ wasHit }) => wasHit).map(({ measure }) => measure) : [],
      transmission: position?.transmission ?? null,
      reception: position?.reception ?? null,
      net: position?.net ?? null,
      gsib_bucket,
      gsib_to_next_bucket,
      reading: readings.subarray(row * READING_WIDTH, (row + 1) * READING_WIDTH),
    };
  });
  const areas = [...areasOf(state, 'country', context), ...areasOf(state, 'region', context)];
  return { date, banks, areas, system: systemDay(seal) };
}
