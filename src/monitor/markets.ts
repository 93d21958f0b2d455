import type { Bank } from '../core/data.js';

/** The instruments that trade on one calendar: a national index and its banks, or failing that a country's banks. */
export function groupByMarket(banks: Iterable<Bank>): string[][] {
  const markets = new Map<string, string[]>();
  for (const { id, index, country } of banks) {
    const key = index === undefined ? `country ${country}` : `index ${index}`;
    const members = markets.get(key) ?? (index === undefined ? [] : [index]);
    members.push(id);
    markets.set(key, members);
  }
  return [...markets.values()];
}
