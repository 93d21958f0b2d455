import { rangeUtil, type DataQueryRequest } from '@grafana/data';
import type { Dates } from '../../../src/client/index.js';

/** In milliseconds, and both ends count. */
export interface Span {
  from: number;
  to: number;
}

const dateOf = (time: number): string | undefined =>
  Number.isFinite(time) ? new Date(time).toISOString().slice(0, 10) : undefined;

/** The dashboard's range as of now. One that ends at "now" is left open: Tokyo's date, or a clock, may be ahead. */
export function spanOf({ range, timezone }: Pick<DataQueryRequest, 'range' | 'timezone'>): Span {
  const { from, to } = rangeUtil.convertRawToRange(range.raw, timezone);
  // The request knows the fiscal year and the week's first day, and so wins where the range is rounded.
  const isRounded = (end: unknown): boolean => typeof end === 'string' && end.includes('/');
  return {
    from: (isRounded(range.raw.from) ? range.from : from).valueOf(),
    to: range.raw.to === 'now' ? Infinity : (isRounded(range.raw.to) ? range.to : to).valueOf(),
  };
}

/** The trading dates that a span touches. A date is drawn at its start in UTC. */
export function datesOf({ from, to }: Span): Dates {
  return { from: dateOf(from), to: dateOf(to) };
}
