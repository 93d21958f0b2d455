// The filters that several editors share.
import { getTemplateSrv } from '@grafana/runtime';
import { InlineFieldRow, type ComboboxOption } from '@grafana/ui';
import { useEffect, useState, type ReactElement } from 'react';
import { EVENTS, MENU_TYPES } from '../../../../src/protocol/events.js';
import type { ChoiceSource } from '../choices.js';
import type { BankFilter, Query } from '../query.js';
import { Count, OneOf, SomeOf } from './controls.js';

export interface PartProps<Edited> {
  query: Edited;
  change: (changes: Partial<Edited>) => void;
}

const LISTS = { banks: 'Banks', countries: 'Countries', regions: 'Regions' };

const EVENT_OPTIONS = MENU_TYPES.map((value) => ({ value, label: EVENTS[value].label }));

export function variableOptions(): ComboboxOption[] {
  return getTemplateSrv()
    .getVariables()
    .map(({ name }) => ({ value: `$${name}`, label: `$${name}` }));
}

type BankFilterProps = PartProps<BankFilter> & { datasource: ChoiceSource };

function ListFilter({ list, datasource, query, change }: BankFilterProps & { list: keyof BankFilter }): ReactElement {
  const [known, setKnown] = useState<ComboboxOption[]>([]);
  useEffect(() => {
    datasource.metricFindQuery(list).then(
      (choices) => setKnown(choices.map(({ text, value }) => ({ label: text, value }))),
      // The query itself will say what is wrong, and names can still be typed.
      () => setKnown([]),
    );
  }, [datasource, list]);
  return (
    <SomeOf
      label={LISTS[list]}
      placeholder="Any"
      isOpen
      options={[...variableOptions(), ...known]}
      value={query[list]}
      onChange={(chosen) => change({ [list]: chosen })}
    />
  );
}

export function BankFilters(props: BankFilterProps): ReactElement {
  return (
    <InlineFieldRow>
      <ListFilter list="banks" {...props} />
      <ListFilter list="countries" {...props} />
      <ListFilter list="regions" {...props} />
    </InlineFieldRow>
  );
}

export function ClockChoice({ query, change }: PartProps<Partial<Query>>): ReactElement {
  return (
    <OneOf
      label="Time"
      tooltip="Market: the trading date, or the quote's time. Wall: when it arrived, which suits a replay or the demo."
      labels={{ market: 'Market', wall: 'Wall' }}
      value={query.clock ?? 'market'}
      onChange={(clock) => change({ clock })}
    />
  );
}

export function EventFilters(props: PartProps<Partial<Query>> & { types: string; limit: number }): ReactElement {
  const { query, change } = props;
  return (
    <InlineFieldRow>
      <SomeOf
        label="Types"
        placeholder={props.types}
        options={EVENT_OPTIONS}
        value={query.types}
        onChange={(types) => change({ types })}
      />
      <OneOf
        label="Direction"
        labels={{ both: 'Both', downgrade: 'Downgrades', upgrade: 'Upgrades' }}
        value={query.direction ?? 'both'}
        onChange={(chosen) => change({ direction: chosen === 'both' ? undefined : chosen })}
      />
      <OneOf
        label="At least"
        labels={{ info: 'Info', warning: 'Warning', critical: 'Critical' }}
        value={query.severity ?? 'info'}
        onChange={(severity) => change({ severity })}
      />
      <ClockChoice query={query} change={change} />
      <Count label="Limit" fallback={props.limit} value={query.limit} onChange={(limit) => change({ limit })} />
    </InlineFieldRow>
  );
}
