import { setTimeout } from 'node:timers/promises';
import type { Close, Dataset, TradingDay } from '../core/data.js';
import { formatDay, toDay } from '../core/dates.js';
import { UnavailableError } from '../core/errors.js';
import { orNull } from '../core/numbers.js';
import { tradingDays } from '../core/trading-days.js';
import type { Tick } from '../protocol/ticks.js';
import { simulatedQuotes } from '../studies/simulation/quotes.js';
import type { LiveMonitor } from './live-monitor.js';

export interface Playback {
  data: Dataset;
  secondsPerDate: number;
}

const QUOTE_ROUNDS = 12;
const RETRY_MS = 1000;

function closeTick({ id, day, close, volume, marketCap, bid, ask }: Close): Tick {
  const optional = { volume: orNull(volume), market_cap: orNull(marketCap), bid: orNull(bid), ask: orNull(ask) };
  return { type: 'close', id, date: formatDay(day), close, ...optional };
}

/** The data set's reports and splits need no playing: warm-up has kept them for their dates. */
export function closingTicks({ day, closes, fx }: TradingDay): Tick[] {
  const date = formatDay(day);
  const ticks: Tick[] = [
    ...fx.map(({ currency, usdPerUnit }): Tick => ({ type: 'fx', date, currency, usd_per_unit: usdPerUnit })),
    ...closes.map(closeTick),
    { type: 'seal', date },
  ];
  // A gap in a file is real.
  return ticks.map((tick) => ({ ...tick, jump: true }));
}

async function send(live: LiveMonitor, ticks: Tick[], signal: AbortSignal): Promise<void> {
  for (;;) {
    try {
      return void (await live.ingest(ticks));
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      await setTimeout(RETRY_MS, undefined, { signal });
    }
  }
}

/** Feeds the monitor the dates after its last seal, at a set pace. Only simulated data is given simulated quotes too. */
export async function play(live: LiveMonitor, { data, secondsPerDate }: Playback, signal: AbortSignal): Promise<void> {
  const { date } = live.status();
  const lastSealed = date === null ? -Infinity : toDay(date);
  const lastCloses = new Map<string, number>();
  for (const input of tradingDays(data)) {
    for (const { id, ratio } of input.splits) lastCloses.set(id, (lastCloses.get(id) ?? NaN) / ratio);
    if (input.day > lastSealed && input.closes.length + input.fx.length > 0) {
      const rounds = data.settings.simulated ? simulatedQuotes(input, lastCloses, QUOTE_ROUNDS) : [];
      for (const ticks of [...rounds, closingTicks(input)]) {
        await setTimeout((secondsPerDate * 1000) / (rounds.length + 1), undefined, { signal });
        await send(live, ticks, signal);
      }
    }
    for (const { id, close } of input.closes) lastCloses.set(id, close);
  }
}
