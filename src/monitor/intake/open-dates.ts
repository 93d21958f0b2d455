import { emptyDay, type Close, type TradingDay } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { inputsOf, putInput, type Input } from './inputs.js';

/** What has arrived for a date that is not sealed. Its closes are by id, to be found fast. */
export interface OpenDate extends Omit<TradingDay, 'closes'> {
  closes: Map<string, Close>;
  /** When its latest close arrived. It is not stored, so after a restart the wait for more begins again. */
  lastCloseAt?: number | undefined;
}

function asTradingDay({ day, closes, reports, fx, splits }: OpenDate): TradingDay {
  return { day, closes: [...closes.values()], reports, fx, splits };
}

/** Holds inputs until their date is sealed, which is why their order of arrival cannot matter. */
export class OpenDates {
  /** In order of date. */
  dates: OpenDate[] = [];

  constructor(saved: readonly TradingDay[] = []) {
    for (const input of saved.flatMap(inputsOf)) this.put(input);
  }

  on(day: Day): OpenDate | undefined {
    for (const open of this.dates) if (open.day >= day) return open.day === day ? open : undefined;
    return undefined;
  }

  put(input: Input): void {
    const open = this.on(input.value.day) ?? this.begin(input.value.day);
    if (input.kind !== 'close') return void putInput({ ...open, closes: [] }, input);
    open.closes.set(input.value.id, input.value);
    open.lastCloseAt = undefined;
  }

  empty(day: Day): OpenDate {
    return { ...emptyDay(day), closes: new Map<string, Close>() };
  }

  private begin(day: Day): OpenDate {
    const open = this.empty(day);
    this.dates.splice(this.dates.findLastIndex((other) => other.day < day) + 1, 0, open);
    return open;
  }

  /** Hands over every date up to `day`. */
  takeThrough(day: Day): TradingDay[] {
    const taken = this.dates.filter((open) => open.day <= day);
    this.dates = this.dates.slice(taken.length);
    return taken.map(asTradingDay);
  }

  save(): TradingDay[] {
    return this.dates.map(asTradingDay);
  }
}
