// After a correction: the events that lead from what subscribers were told to what the corrected history gives.
import type { Day } from '../../core/dates.js';
import type { Announcement } from '../../protocol/events.js';
import { SCHEMES } from '../../protocol/fields.js';
import { sortEvents, withdrawalOf, type Occasion } from '../alerts/announcements.js';
import { shockDepth } from '../alerts/grade-events.js';
import { SealedGrades } from './grade-alerts.js';
import { differ } from './held-class.js';
import { confirmedChange } from './rating-alerts.js';
import type { Standing } from './standing.js';
import type { DailyState } from './state.js';
import { watchlistEvent } from './watchlist.js';

export interface Correction extends Occasion {
  /** The earliest corrected date, and the instruments whose data was corrected. */
  from: Day;
  instruments: ReadonlySet<string>;
}

function classChanges(old: Standing, standing: Standing, state: DailyState, occasion: Occasion): Announcement[] {
  const before = { reading: old.indicators.reading, grading: old.grader.last };
  const events: Announcement[] = SCHEMES.filter((scheme) => differ(old[scheme].level, standing[scheme].level)).map(
    (scheme) => confirmedChange(state, standing, standing[scheme], { ...occasion, from: old[scheme].level, before }),
  );
  return old.onWatchlist === standing.onWatchlist ? events : [...events, watchlistEvent(state, standing, occasion)];
}

export function netChanges(
  told: DailyState,
  corrected: DailyState,
  { from, instruments, ...occasion }: Correction,
): Announcement[] {
  const [oldGrades, grades] = [new SealedGrades(told, occasion), new SealedGrades(corrected, occasion)];
  const events = corrected.closeWatch.changesSince(told.closeWatch, corrected.standings, occasion.date);
  const markets = new Map<string, [index: string, day: Day]>();
  for (const [id, standing] of corrected.standings) {
    const old = told.standings.get(id);
    if (!old) continue;
    events.push(...classChanges(old, standing, corrected, occasion));
    if (differ(old.grader.last.grade, standing.grader.last.grade)) events.push(grades.grade(standing, old.grader.last));

    // Only a bank's own prices can add or remove a shock. Its peers' prices can change whether the shock is
    // market-wide.
    const shocks = instruments.has(id) ? [...old.shocks, ...standing.shocks] : old.shocks;
    for (const day of new Set(shocks.map((shock) => shock.day).filter((day) => day >= from))) {
      const [was, is] = [old.shockOn(day), standing.shockOn(day)];
      const [before, after] = [was && oldGrades.shock(old, was), is && grades.shock(standing, is)];
      const [stageBefore, stage] = [before, after].map(
        (each) => each && `${each.market_wide} ${shockDepth(each.severity, each.return)}`,
      );
      if (stageBefore === stage) continue;
      if (after) events.push(after);
      else if (before) events.push(withdrawalOf(before));
      const { index } = standing.bank;
      if (index !== undefined && (was?.isMarketWide || is?.isMarketWide)) markets.set(`${day} ${index}`, [index, day]);
    }
  }
  for (const [index, day] of markets.values()) {
    const [before, after] = [oldGrades.market(index, day), grades.market(index, day)];
    if (after) events.push(after);
    else if (before) events.push(withdrawalOf(before));
  }
  return sortEvents(events);
}
