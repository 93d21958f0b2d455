// The messages that bear on daily state, in the form in which the calculator takes them.
import {
  REPORT_FIGURES,
  type Close,
  type FxRate,
  type Report,
  type ReportFigures,
  type Split,
  type TradingDay,
} from '../../core/data.js';
import { toDay, type Day } from '../../core/dates.js';
import type { TickOf } from '../../protocol/ticks.js';

export type Input =
  | { kind: 'close'; value: Close }
  | { kind: 'report'; value: Report }
  | { kind: 'fx'; value: FxRate }
  | { kind: 'split'; value: Split };

/** `openDay` is the date from which a report counts where it does not say. */
export function inputOf(tick: TickOf<Input['kind']>, openDay: Day): Input {
  if (tick.type === 'report') {
    const figures = Object.fromEntries(REPORT_FIGURES.map((name) => [name, tick[name] ?? NaN])) as ReportFigures;
    const periodEnd = toDay(tick.period_end);
    const day = tick.available_on ? toDay(tick.available_on) : openDay === -Infinity ? periodEnd : openDay;
    return { kind: 'report', value: { id: tick.id, periodEnd, day, figures } };
  }
  const day = toDay(tick.date);
  if (tick.type === 'fx') return { kind: 'fx', value: { currency: tick.currency, day, usdPerUnit: tick.usd_per_unit } };
  if (tick.type === 'split') return { kind: 'split', value: { id: tick.id, day, ratio: tick.ratio } };
  const { id, close, volume, market_cap: marketCap, bid, ask } = tick;
  return {
    kind: 'close',
    value: { id, day, close, volume: volume ?? NaN, marketCap: marketCap ?? NaN, bid: bid ?? NaN, ask: ask ?? NaN },
  };
}

export function inputsOf({ closes, reports, fx, splits }: TradingDay): Input[] {
  return [
    ...reports.map((value) => ({ kind: 'report', value }) as const),
    ...splits.map((value) => ({ kind: 'split', value }) as const),
    ...fx.map((value) => ({ kind: 'fx', value }) as const),
    ...closes.map((value) => ({ kind: 'close', value }) as const),
  ];
}

/** The bank, index or currency that it is about. */
export function instrumentOf(input: Input): string {
  return input.kind === 'fx' ? input.value.currency : input.value.id;
}

function put<Value>(list: Value[], value: Value, isSame: (other: Value) => boolean): boolean {
  const at = list.findIndex(isSame);
  list[at < 0 ? list.length : at] = value;
  return at >= 0;
}

/** Adds an input to its date. True where it took the place of another. */
export function putInput(day: TradingDay, { kind, value }: Input): boolean {
  switch (kind) {
    case 'close':
      return put(day.closes, value, ({ id }) => id === value.id);
    case 'split':
      return put(day.splits, value, ({ id }) => id === value.id);
    case 'fx':
      return put(day.fx, value, ({ currency }) => currency === value.currency);
    case 'report':
      return put(day.reports, value, ({ id, periodEnd }) => id === value.id && periodEnd === value.periodEnd);
  }
}
