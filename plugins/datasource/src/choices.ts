// What a dashboard variable, or a picker in an editor, offers.
import type { DataSourceApi, ScopedVars } from '@grafana/data';
import type { BankSummary, Snapshot } from '../../../src/client/index.js';
import { INDICATORS } from '../../../src/methods/indicators/catalogue.js';
import type { Query, VariableQuery } from './query.js';
import { selectBanks } from './selection.js';
import type { Settings } from './settings.js';

export interface Choice {
  text: string;
  value: string;
}

/** All that the editors and the variables need of the data source. */
export interface ChoiceSource extends DataSourceApi<Query, Settings> {
  metricFindQuery(query: VariableQuery | string, options?: { scopedVars?: ScopedVars }): Promise<Choice[]>;
}

/** A new variable starts as an empty string, and a dashboard may give the list's name alone. */
export function variableQueryOf(given: VariableQuery | string): VariableQuery {
  if (typeof given !== 'string') return given;
  return { refId: 'variable', list: (given.trim() || undefined) as VariableQuery['list'] };
}

function places(banks: BankSummary[], kind: 'country' | 'region'): Choice[] {
  const names = new Set(banks.flatMap((bank) => bank[kind] ?? []));
  return [...names].sort().map((name) => ({ text: name, value: name }));
}

export async function listChoices(query: VariableQuery, snapshot: () => Promise<Snapshot>): Promise<Choice[]> {
  const { list = 'banks' } = query;
  if (list === 'indicators') return INDICATORS.map(({ name }) => ({ text: name, value: name }));
  const banks = selectBanks(await snapshot(), query);
  if (list === 'countries') return places(banks, 'country');
  if (list === 'regions') return places(banks, 'region');
  if (list !== 'banks')
    throw new Error(`There is no list "${String(list)}": use banks, countries, regions or indicators.`);
  // From the riskiest on, so that a dashboard opens on the bank that matters most.
  return banks.map(({ id, name }) => ({ text: name === id ? id : `${name} (${id})`, value: id }));
}
