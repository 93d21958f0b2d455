import { monthOf, type Day } from '../../core/dates.js';
import { compareText } from '../../core/text.js';
import { artClassCount, artClassOf, fitArt, hasClasses, type ArtFit } from '../../methods/art/art.js';
import { countMove } from './class-statistics.js';
import type { Seal } from './seal.js';
import type { DailyState } from './state.js';

/**
 * The ART classes that apply on a date after the last seal. A new month gets a new fit, on the last readings of the old
 * one.
 */
export function artInForce(state: DailyState, day: Day): ArtFit {
  if (state.day === -Infinity || monthOf(day) === monthOf(state.day)) return state.art;
  const readings = state
    .active()
    .sort((left, right) => compareText(left.bank.id, right.bank.id))
    .map((standing) => standing.indicators.reading);
  return fitArt(readings, state.settings.art, state.scorer.model.seed);
}

export function refitArt({ state, input, date }: Seal): void {
  const art = artInForce(state, input.day);
  if (art === state.art) return;
  const countBefore = artClassCount(state.art);
  state.art = art;
  if (hasClasses(art)) state.statistics.art_months.push({ date, sizes: art.sizes, thresholds: art.thresholds });
  for (const standing of state.standings.values()) {
    const level = standing.isActiveOn(state.day) ? artClassOf(art, standing.indicators.reading) : NaN;
    standing.art.rebase(level, artClassCount(art), countBefore);
    countMove(state.statistics.monthly_art, state.settings.art.max_classes, standing.monthClass, level);
    standing.monthClass = level;
  }
}
