import type { Note, Progress } from '../core/errors.js';

/** `roc` is year first, counted from 1912, as in Taiwan. */
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd', 'roc'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

export const MONEY_UNITS = ['units', 'thousands', 'ten-thousands', 'millions', 'billions'] as const;
export type MoneyUnit = (typeof MONEY_UNITS)[number];

export const RATIO_UNITS = ['fraction', 'percent'] as const;

/** The reasons to refuse a well-formed file that the user may overrule. */
export const DOUBTS = ['frequency', 'market_caps', 'total_assets'] as const;
export type Doubt = (typeof DOUBTS)[number];

/** How to read a file that is ambiguous. Each option but the functions is a flag of the same name. */
export interface ReadOptions {
  /** Our name for a column, and its header in the file. */
  column?: readonly (readonly [name: string, header: string])[];
  /** Only the rows with these values under these headers are read. */
  where?: readonly (readonly [header: string, value: string])[];
  dateOrder?: DateOrder;
  /** The time zone in which to take the date of a timestamp. By default it is the date as written. */
  dateZone?: string;
  decimal?: DecimalMark;
  encoding?: string;
  /** The sheet of a workbook. */
  sheet?: string;
  /** The unit of market caps. */
  capUnit?: MoneyUnit;
  /** The unit of the money in reports. */
  reportUnit?: MoneyUnit;
  /** The unit of the capital ratios in reports. */
  ratioUnit?: (typeof RATIO_UNITS)[number];
  /** The shares in a unit of volume: a power of ten. */
  lotSize?: number;
  /** Accept closes that are weekly or rarer. */
  anyFrequency?: boolean;
  /** Asked when a doubt arises. Unless it says yes, the file is refused. */
  accepts?: (doubt: Doubt) => boolean;
  note?: Note;
  progress?: Progress;
}
