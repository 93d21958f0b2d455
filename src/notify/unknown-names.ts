import type { Monitor } from '../monitor/monitor.js';
import type { Matcher } from '../protocol/alerts.js';

const FIELDS = { banks: 'id', countries: 'country', regions: 'region' } as const;

/** The banks, countries and regions that a route or a silence names in vain, as with a typing error. */
export function unknownNames({ roster }: Monitor, matcher: Matcher): string[] {
  return (['banks', 'countries', 'regions'] as const).flatMap((list) => {
    const known = new Set(Array.from(roster.banks.values(), (bank) => bank[FIELDS[list]]));
    return (matcher[list] ?? []).filter((name) => !known.has(name));
  });
}
