// Asks one source for one instrument's history, and validates the answer.
import { z } from 'zod';
import { formatDay, toDay, type Day } from '../../core/dates.js';
import type { FxRate, Report } from '../../core/data.js';
import { describeIssues } from '../../core/validation.js';
import { inputOf } from '../../monitor/intake/inputs.js';
import { isoDate } from '../../protocol/fields.js';
import { BadTick, parseTick, type Tick, type TickOf } from '../../protocol/ticks.js';
import { MINUTE } from '../clock.js';
import { within } from '../http.js';
import type { HistoryRequest, Instrument, Shares, Source } from '../source.js';
import type { Series } from './join.js';

export interface History extends Series {
  description?: TickOf<'bank'>;
  fx: FxRate[];
  reports: Report[];
  shares: Map<Day, number>;
  /** The times at which the source asked to be called again. */
  callsBack: number[];
}

/** A source that never answers must not hold up the others for good. */
const LIMIT_MS = 5 * MINUTE;

const sharesSchema = z.strictObject({
  type: z.literal('shares'),
  id: z.string(),
  date: isoDate,
  shares: z.number().positive(),
});

function checked(value: unknown, id: string): Tick | Shares {
  const shares = (value as Shares | null)?.type === 'shares' ? sharesSchema.safeParse(value) : undefined;
  const tick = shares ? (shares.data ?? new BadTick(describeIssues(shares.error))) : parseTick(value);
  if (tick instanceof BadTick) throw new Error(`its history has a faulty message (${tick.reason})`);
  if ('id' in tick && tick.id !== id) throw new Error(`its history has a message about ${tick.id}`);
  return tick;
}

export async function historyOf(
  source: Source,
  instrument: Instrument,
  from: Day,
  to: Day,
  reportDelayDays: number,
): Promise<History> {
  const history: History = { closes: [], splits: [], fx: [], reports: [], shares: new Map(), callsBack: [] };
  const request: HistoryRequest = {
    instrument: { ...instrument },
    from: formatDay(from),
    to: formatDay(to),
    askAgainAt: (time) => void history.callsBack.push(time),
  };
  const given: unknown = await within(LIMIT_MS, async () => source.history?.(request));
  if (!Array.isArray(given)) throw new Error('its history is not a list of messages');
  for (const value of given) {
    const tick = checked(value, instrument.id);
    if (tick.type === 'bank') history.description = tick;
    else if (tick.type === 'shares') history.shares.set(toDay(tick.date), tick.shares);
    else if (tick.type === 'report' || tick.type === 'close' || tick.type === 'split' || tick.type === 'fx') {
      const input = inputOf(tick, tick.type === 'report' ? toDay(tick.period_end) + reportDelayDays : from);
      if (input.kind === 'report') history.reports.push(input.value);
      else if (input.value.day < from || input.value.day > to) continue;
      else if (input.kind === 'close') history.closes.push(input.value);
      else if (input.kind === 'split') history.splits.push(input.value);
      else history.fx.push(input.value);
    } else throw new Error(`its history has a ${tick.type} message, which belongs among its live ticks`);
  }
  history.closes.sort((one, other) => one.day - other.day);
  return history;
}
