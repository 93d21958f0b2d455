// Controls whose value is a parameter of the page's address.
import type { VNode } from 'preact';
import { parameter, setParameters } from '../state/route.js';

export type Options = readonly (readonly [value: string, label: string])[];

interface ChoiceProps {
  name: string;
  label: string;
  options: Options;
}

/** The parameter's value where it is one of the options, and otherwise the empty default. */
export function chosen(name: string, options: Options): string {
  return options.find(([value]) => value === parameter(name))?.[0] ?? '';
}

export function Choice({ name, label, options }: ChoiceProps): VNode {
  const current = chosen(name, options);
  return (
    <div class="choice" role="group" aria-label={label}>
      {options.map(([value, text]) => (
        <button key={value} aria-pressed={value === current} onClick={() => setParameters({ [name]: value })}>
          {text}
        </button>
      ))}
    </div>
  );
}

export function Select({ name, label, options }: ChoiceProps): VNode {
  const current = parameter(name);
  // A URL may hold a value that is not among the options. It still filters, so it must be shown.
  const all = options.some(([value]) => value === current) ? options : [...options, [current, current]];
  return (
    <select
      aria-label={label}
      value={current}
      onChange={(event) => setParameters({ [name]: event.currentTarget.value })}
    >
      {all.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function TextFilter({ label }: { label: string }): VNode {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={parameter('q')}
      onInput={(event) => setParameters({ q: event.currentTarget.value })}
    />
  );
}

const RANGES = [
  ['3m', '3 months', 92],
  ['', '1 year', 366],
  ['5y', '5 years', 1827],
  ['all', 'All', Infinity],
] as const;

export const chosenDays = (): number => (RANGES.find(([value]) => value === parameter('range')) ?? RANGES[1])[2];

export function RangeChoice(): VNode {
  return <Choice name="range" label="Period" options={RANGES.map(([value, label]) => [value, label])} />;
}
