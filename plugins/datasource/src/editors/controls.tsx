// The labelled controls that the editors are made of.
import { InlineField, InlineSwitch, Input, MultiCombobox, RadioButtonGroup, type ComboboxOption } from '@grafana/ui';
import { useId, type ReactElement } from 'react';

export const LABEL_WIDTH = 14;

interface ControlProps<Value> {
  label: string;
  tooltip?: string;
  value: Value;
  onChange: (value: Value) => void;
}

export function OneOf<Value extends string>(
  props: ControlProps<Value> & { labels: Partial<Record<Value, string>> },
): ReactElement {
  const { label, tooltip, labels, value, onChange } = props;
  const options = Object.entries(labels).map(([value, label]) => ({ value: value as Value, label: label as string }));
  return (
    <InlineField label={label} tooltip={tooltip} labelWidth={LABEL_WIDTH}>
      <RadioButtonGroup aria-label={label} options={options} value={value} onChange={onChange} />
    </InlineField>
  );
}

/** An empty list is left out of the query. A dashboard written by hand may give a lone string. */
export function SomeOf<Value extends string>(
  props: ControlProps<Value[] | undefined> & {
    options: ComboboxOption<Value>[];
    placeholder: string;
    isOpen?: boolean;
  },
): ReactElement {
  const { label, tooltip, options, placeholder, isOpen, value, onChange } = props;
  const id = useId();
  return (
    <InlineField label={label} tooltip={tooltip} labelWidth={LABEL_WIDTH} htmlFor={id}>
      <MultiCombobox
        id={id}
        options={options}
        value={typeof value === 'string' ? [value] : (value ?? [])}
        placeholder={placeholder}
        createCustomValue={isOpen}
        width="auto"
        minWidth={24}
        maxWidth={80}
        onChange={(chosen) => onChange(chosen.length > 0 ? chosen.map((option) => option.value) : undefined)}
      />
    </InlineField>
  );
}

export function Toggle({ label, tooltip, value, onChange }: ControlProps<boolean>): ReactElement {
  const id = useId();
  return (
    <InlineField label={label} tooltip={tooltip} labelWidth={LABEL_WIDTH}>
      <InlineSwitch id={id} value={value} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
    </InlineField>
  );
}

/** A whole number from 1 up, taken when the field is left. Anything else gives the default. */
export function Count(props: ControlProps<number | undefined> & { fallback: number }): ReactElement {
  const { label, tooltip, fallback, value, onChange } = props;
  const id = useId();
  const take = (typed: number): void => onChange(typed >= 1 ? Math.floor(typed) : undefined);
  return (
    <InlineField label={label} tooltip={tooltip} labelWidth={LABEL_WIDTH}>
      <Input
        key={value}
        id={id}
        type="number"
        min={1}
        width={12}
        defaultValue={value}
        placeholder={String(fallback)}
        onBlur={({ currentTarget }) => take(Number(currentTarget.value))}
      />
    </InlineField>
  );
}
