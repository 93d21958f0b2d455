import type { QueryEditorProps } from '@grafana/data';
import type { ReactElement } from 'react';
import { variableQueryOf, type ChoiceSource } from '../choices.js';
import type { Query, VariableQuery } from '../query.js';
import type { Settings } from '../settings.js';
import { OneOf } from './controls.js';
import { BankFilters } from './filters.js';

type Props = QueryEditorProps<ChoiceSource, Query, Settings, VariableQuery>;

export function VariableEditor({ query: given, datasource, onChange }: Props): ReactElement {
  const query = variableQueryOf(given);
  const change = (changes: Partial<VariableQuery>): void => onChange({ ...query, ...changes });
  return (
    <>
      <OneOf
        label="List"
        labels={{ banks: 'Bank ids', countries: 'Country codes', regions: 'Region names', indicators: 'Indicators' }}
        value={query.list ?? 'banks'}
        onChange={(list) => change({ list })}
      />
      {query.list !== 'indicators' && <BankFilters datasource={datasource} query={query} change={change} />}
    </>
  );
}
