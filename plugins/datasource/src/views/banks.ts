import { FieldType } from '@grafana/data';
import type { BankSummary } from '../../../../src/client/index.js';
import { selectBanks } from '../selection.js';
import { configOf } from './fields.js';
import { properties, table, type Column } from './frames.js';
import type { View, ViewContext } from './view.js';

const COLUMNS: Column<BankSummary>[] = [
  ...properties<BankSummary>(FieldType.number, 'rank'),
  ...properties<BankSummary>(FieldType.string, 'id', 'name', 'country', 'region'),
  ...properties<BankSummary>(FieldType.number, 'rating', 'cluster', 'art_class', 'score', 'return', 'close'),
  ...properties<BankSummary>(FieldType.boolean, 'watchlist', 'stale'),
  { name: 'provisional_cluster', value: ({ provisional }) => provisional.cluster },
  { name: 'provisional_art', value: ({ provisional }) => provisional.art },
  ...properties<BankSummary>(FieldType.number, 'gsib_bucket'),
  // The date stays text: as a time, it would show as the day before to anyone west of Greenwich.
  ...properties<BankSummary>(FieldType.string, 'status', 'reason', 'date'),
];

/** The banks as they stand, from the riskiest on. */
export function banksView({ query }: ViewContext): View {
  return {
    read(snapshot) {
      const columns = COLUMNS.map((column) => ({ ...column, config: configOf(column.name, snapshot) }));
      return Promise.resolve([table('banks', selectBanks(snapshot, query), columns)]);
    },
  };
}
