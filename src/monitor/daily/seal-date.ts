// What happens to a date when it is sealed. Replay, warm-up, live seals and corrections all take these steps.
import type { TradingDay } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { runToEnd, type Pausable } from '../../core/pausable.js';
import { artClassOf } from '../../methods/art/art.js';
import { sortEvents } from '../alerts/announcements.js';
import { refitArt } from './art-refit.js';
import { countWeeklyMoves } from './class-statistics.js';
import { watchDrift } from './drift-watch.js';
import { announceGrades, recordShocks } from './grade-alerts.js';
import { announceHits } from './hit-alerts.js';
import { announceTransitions } from './rating-alerts.js';
import type { Seal } from './seal.js';
import type { DailyState } from './state.js';
import { updateWatchlist } from './watchlist.js';

export const ANNOUNCE_ALL: Day = -Infinity;
export const ANNOUNCE_NONE: Day = Infinity;

function* computeIndicators(seal: Seal): Pausable<void> {
  const { calculator, standings } = seal.state;
  for (const { bank } of yield* calculator.applying(seal.input)) {
    const standing = standings.get(bank.id);
    if (standing) seal.closed.push(standing);
  }
}

function assignClasses({ state, closed }: Seal): void {
  for (const { indicators, assessment, cluster, art } of closed) {
    state.scorer.assess(indicators.reading, assessment);
    cluster.observe(assessment.cluster, indicators.previous);
    art.observe(artClassOf(state.art, indicators.reading), indicators.previous);
  }
}

/**
 * It reads no clock, so the same dates give the same events. Dates before `announceFrom` only warm up.
 * A date with no closes only brings in its reports, rates and splits, and gives undefined: a holiday changes no result.
 */
export function sealDate(state: DailyState, input: TradingDay, announceFrom: Day): Seal | undefined {
  return runToEnd(sealingDate(state, input, announceFrom));
}

/** `sealDate` with pauses, for a rebuild. Nothing may read the state until it is done. */
export function* sealingDate(state: DailyState, input: TradingDay, announceFrom: Day): Pausable<Seal | undefined> {
  const events = input.day >= announceFrom ? [] : undefined;
  const seal: Seal = { state, input, date: formatDay(input.day), closed: [], events };
  const hasCloses = input.closes.length > 0;
  if (hasCloses) {
    countWeeklyMoves(seal);
    refitArt(seal);
  }
  yield* computeIndicators(seal);
  state.network?.push(input, seal.closed);
  if (!hasCloses) return undefined;

  state.day = input.day;
  recordShocks(seal);
  assignClasses(seal);
  yield;
  state.rank();

  state.closeWatch.observe(input, state.standings, events);
  announceTransitions(seal);
  updateWatchlist(state, { date: seal.date, cause: 'market' }, events);
  announceHits(seal);
  watchDrift(seal);
  state.network?.announce(seal.date, state.standings, events);
  announceGrades(seal);
  if (events) sortEvents(events);
  return seal;
}
