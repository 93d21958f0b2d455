// Version 2 has no grades, which each bank works out from its windows as it is restored, and no ledger of alerts.
import type { Settings } from '../core/settings.js';
import type { SavedMarket } from '../methods/indicators/calculator.js';
import { IndexPaths } from '../methods/indicators/index-paths.js';
import type { SavedDailyState } from '../monitor/daily/state.js';
import type { SavedSealedDates } from '../monitor/intake/sealed-dates.js';

/** Version 2 paged on ratings, ART classes and the watchlist. An upgrade must not turn those pages off unasked. */
export function settingsOfVersion2(settings: Settings): Settings {
  return { ...settings, alerts: { ...settings.alerts, page_on_classes: 'always' } };
}

/** Version 2 kept only the last close of each index, so each index's path starts from that close. */
export function stateOfVersion2(state: SavedDailyState, settings: Settings): SavedDailyState {
  const { usdRates, lastIndexCloses } = state.market as SavedMarket & { lastIndexCloses: Map<string, number> };
  const paths = new IndexPaths(settings);
  for (const [id, close] of lastIndexCloses) paths.push(id, state.day, close);
  return { ...state, market: { usdRates, indexPaths: paths.save() } };
}

export function migrateVersion2(sealed: SavedSealedDates, settings: Settings): SavedSealedDates {
  return {
    ...sealed,
    state: stateOfVersion2(sealed.state, settings),
    waypoints: sealed.waypoints.map(({ through, state }) => ({ through, state: stateOfVersion2(state, settings) })),
  };
}
