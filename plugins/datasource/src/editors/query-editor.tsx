import type { QueryEditorProps } from '@grafana/data';
import { InlineFieldRow } from '@grafana/ui';
import type { ReactElement } from 'react';
import { INDICATORS } from '../../../../src/methods/indicators/catalogue.js';
import type { ChoiceSource } from '../choices.js';
import { DEFAULT_EDGE_LIMIT, DEFAULT_EVENT_LIMIT, DEFAULT_TILE_LIMIT, type Query, type QueryType } from '../query.js';
import type { Settings } from '../settings.js';
import { HISTORY_FIELDS, READING_FIELDS } from '../views/fields.js';
import { SYSTEM_FIELDS } from '../views/system.js';
import { Count, OneOf, SomeOf, Toggle } from './controls.js';
import { BankFilters, ClockChoice, EventFilters, variableOptions, type PartProps } from './filters.js';

export type EditorProps = QueryEditorProps<ChoiceSource, Query, Settings>;

const TYPES: Partial<Record<QueryType, string>> = {
  banks: 'Ranking',
  trouble: 'In trouble',
  grades: 'Grades',
  status: 'Feed',
  history: 'Daily history',
  readings: 'Intraday',
  events: 'Events',
  regions: 'Countries and regions',
  system: 'System',
  network: 'Network',
};

/** The types whose one option is a limit. */
const LIMITS: Partial<Record<QueryType, number>> = { trouble: DEFAULT_TILE_LIMIT, network: DEFAULT_EDGE_LIMIT };

const FIELDS: Partial<Record<QueryType, readonly string[]>> = {
  history: HISTORY_FIELDS,
  readings: READING_FIELDS,
  system: SYSTEM_FIELDS,
};

const INDICATOR_OPTIONS = INDICATORS.map(({ name, label }) => ({ value: name, label: name, description: label }));

function FieldChoice({ query, change, known }: PartProps<Query> & { known: readonly string[] }): ReactElement {
  const own = known.map((name) => ({ value: name, label: name }));
  return (
    <InlineFieldRow>
      <SomeOf
        label="Fields"
        placeholder={known[0]}
        options={[...own, ...variableOptions(), ...(query.queryType === 'system' ? [] : INDICATOR_OPTIONS)]}
        value={query.fields}
        onChange={(fields) => change({ fields })}
      />
      {query.queryType === 'readings' && <ClockChoice query={query} change={change} />}
    </InlineFieldRow>
  );
}

function AreaChoice({ query, change }: PartProps<Query>): ReactElement {
  return (
    <InlineFieldRow>
      <OneOf
        label="Group by"
        labels={{ region: 'Region', country: 'Country' }}
        value={query.kind ?? 'region'}
        onChange={(kind) => change({ kind })}
      />
      <Toggle label="Over time" value={query.overTime ?? false} onChange={(overTime) => change({ overTime })} />
    </InlineFieldRow>
  );
}

export function QueryEditor({ query, datasource, onChange, onRunQuery }: EditorProps): ReactElement {
  const { queryType = 'banks' } = query;
  const known = FIELDS[queryType];
  const usualLimit = LIMITS[queryType];
  const change = (changes: Partial<Query>): void => {
    onChange({ ...query, ...changes });
    onRunQuery();
  };
  return (
    <>
      <InlineFieldRow>
        <OneOf
          label="Show"
          labels={TYPES}
          value={queryType}
          // One type's fields and limit are not another's.
          onChange={(chosen) => change({ queryType: chosen, fields: undefined, limit: undefined })}
        />
        <Toggle
          label="Live"
          tooltip="Follow the monitor, without waiting for the dashboard's refresh."
          value={query.live ?? false}
          onChange={(live) => change({ live })}
        />
      </InlineFieldRow>
      {queryType !== 'system' && queryType !== 'status' && (
        <BankFilters datasource={datasource} query={query} change={change} />
      )}
      {known && <FieldChoice query={query} change={change} known={known} />}
      {queryType === 'events' && <EventFilters query={query} change={change} types="All" limit={DEFAULT_EVENT_LIMIT} />}
      {queryType === 'regions' && <AreaChoice query={query} change={change} />}
      {usualLimit && (
        <InlineFieldRow>
          <Count label="Limit" fallback={usualLimit} value={query.limit} onChange={(limit) => change({ limit })} />
        </InlineFieldRow>
      )}
    </>
  );
}
