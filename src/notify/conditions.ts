import { isRetired } from '../core/data.js';
import { artClassCount } from '../model/art.js';
import { aboutBank, isWorse, severityOf } from '../monitor/announcements.js';
import type { Monitor } from '../monitor/monitor.js';
import { SCHEMES } from '../protocol/fields.js';
import type { Condition } from './rules/alert-book.js';
import { alertId } from './rules/matching.js';

/** Events alone would not do: a bank's warm-up, its first rating and its retirement log none. */
export function conditionsOf({ state, intraday }: Monitor): Condition[] {
  const conditions: Condition[] = [];
  const artClasses = artClassCount(state.art);
  // Each of a bank's is worse than the one before, so the last counts.
  const provisionals = new Map(intraday.provisionals.all().map((event) => [alertId(event.scheme, event.bank), event]));
  for (const standing of state.standings.values()) {
    const { bank } = standing;
    if (isRetired(bank, state.day)) continue;
    const add = (facts: Pick<Condition, 'scheme' | 'level' | 'severity' | 'provisional'>): void =>
      void conditions.push({ id: alertId(facts.scheme, bank.id), ...aboutBank(bank), ...facts });

    for (const scheme of SCHEMES) {
      const raised = provisionals.get(alertId(scheme, bank.id));
      const provisional = raised !== undefined && isWorse(scheme, raised.to, standing[scheme].level);
      const level = provisional ? raised.to : standing[scheme].level;
      // On a month's first date, a provisional ART class is on a scale that is not yet in force.
      const severity = provisional ? raised.severity : severityOf(scheme, level, artClasses);
      if (severity !== 'info') add({ scheme, level, severity, provisional });
    }
    if (standing.onWatchlist) add({ scheme: 'watchlist', level: null, severity: 'warning', provisional: false });
  }
  return conditions;
}
