import type { ScopedVars } from '@grafana/data';
import { getTemplateSrv } from '@grafana/runtime';
import type { BankFilter } from './query.js';

/** A name may hold a comma or a brace, so a variable's values are joined by a character that no name has. */
const SEPARATOR = '\u001f';
/** As a variable's custom "all" value, it lifts the filter. */
const EVERYTHING = '*';

const joined = (value: string | string[]): string => [value].flat().join(SEPARATOR);

/** Undefined where the list is absent, or comes to nothing. A dashboard written by hand may give a lone string. */
export function expandList(items: string | string[] | undefined, scoped: ScopedVars): string[] | undefined {
  const values = [items ?? []]
    .flat()
    .flatMap((item) => getTemplateSrv().replace(item, scoped, joined).split(SEPARATOR))
    .filter(Boolean);
  return values.length === 0 || values.includes(EVERYTHING) ? undefined : [...new Set(values)];
}

export function expandFilter({ banks, countries, regions }: BankFilter, scoped: ScopedVars): BankFilter {
  return {
    banks: expandList(banks, scoped),
    countries: expandList(countries, scoped),
    regions: expandList(regions, scoped),
  };
}
