// How a reader declares the columns of a table, and the type of the rows that it gets.
import type { Day } from '../core/dates.js';

interface ValueTypes {
  text: string;
  number: number;
  integer: number;
  date: Day;
  boolean: boolean;
}

/**
 * What a number is wanted in. 1.5B is 1500 as `millions`, and 1.5e9 otherwise. 12% is 12 as `percent`, 0.12 as `fraction`
 * or with no unit, and otherwise an error. A `price` is never in pence, and `shares` are never in lots. A `ratio`
 * may be written 2:1.
 */
export type Unit = 'millions' | 'amount' | 'price' | 'shares' | 'fraction' | 'percent' | 'ratio';

export interface Column {
  type: keyof ValueTypes;
  /** The header must have it, and every row a value. Only a number may still be missing. */
  required?: boolean;
  /** Other headers that mean it, best first. Case, accents, spaces and punctuation do not count. */
  aliases?: readonly string[];
  unit?: Unit;
}

export interface TableSpec {
  columns: Readonly<Record<string, Column>>;
  /** For open-ended tables: every other column is a number, in this unit. By default other columns are ignored. */
  others?: { unit?: Unit };
}

type Value<Of extends Column> = Of['type'] extends 'number'
  ? number
  : Of['required'] extends true
    ? ValueTypes[Of['type']]
    : ValueTypes[Of['type']] | undefined;

/** A missing number is NaN; anything else that is missing is undefined. */
export type Row<Spec extends TableSpec> = { [Name in keyof Spec['columns']]: Value<Spec['columns'][Name]> } & {
  line: number;
  /** The other columns, in the file's order, by header in snake_case. */
  others: ReadonlyMap<string, number>;
};
