import { messageOf } from '../../core/errors.js';
import { listed } from '../../core/text.js';
import type { Tick } from '../../protocol/ticks.js';
import { backOff, localDate, MINUTE, SECOND } from '../clock.js';
import type { Batch, SourceContext, Watch } from '../source.js';
import type { Quote, YahooApi } from './api.js';
import { ChartQuotes } from './chart-quotes.js';
import { Holidays } from './holidays.js';
import { mayHaveSplit, splitsSince } from './opening-split.js';

const QUICK_MS = 3 * SECOND;
const QUICK_POLLS = 5;
/** A price past a trigger must be confirmed again each time that it has fallen by this much more. */
const FURTHER_FALL = 0.05;
/** One reply that lacks a symbol proves nothing. */
const POLLS_TO_DELIST = 3;

/** What is remembered of a symbol from one poll to the next. */
interface Memory {
  time?: number;
  absences: number;
  /** The date and previous close for which splits have been looked for. */
  splitCheck?: string;
  /** The price at which a second quote was last hurried, and how many triggers it had passed. */
  hurried?: { price: number; passed: number };
  quickPolls: number;
}

/** Polls the quotes of all instruments at once. */
export class QuotePoller {
  private readonly memories: Map<string, Memory>;
  private readonly charts: ChartQuotes;
  private readonly holidays: Holidays;

  constructor(
    private readonly api: YahooApi,
    private readonly context: SourceContext,
    private readonly watch: Watch,
    private readonly pollMs: number,
  ) {
    this.memories = new Map(watch.instruments.map(({ id }) => [id, { absences: 0, quickPolls: 0 }]));
    this.holidays = new Holidays(api, watch.instruments);
    this.charts = new ChartQuotes(api, context.clock);
  }

  async *run(): AsyncGenerator<Batch> {
    const { clock } = this.context;
    for (let failures = 0; ;) {
      const began = clock.now();
      let interval: number;
      try {
        const quotes = await this.fetchQuotes();
        yield { ticks: await this.ticksOf(quotes) };
        yield { ticks: await this.holidays.ticks(quotes, clock.now()) };
        failures = 0;
        const isOpen = [...quotes.values()].some(({ market }) => market === 'open');
        const isHurried = [...this.memories.values()].some(({ quickPolls }) => quickPolls > 0);
        interval = isHurried ? Math.min(QUICK_MS, this.pollMs) : Math.min((isOpen ? 1 : 2) * this.pollMs, MINUTE);
      } catch (error) {
        this.watch.signal.throwIfAborted();
        this.watch.report(messageOf(error));
        interval = backOff(++failures, this.pollMs, MINUTE);
      }
      await clock.sleep(began + interval - clock.now(), this.watch.signal);
    }
  }

  private async fetchQuotes(): Promise<Map<string, Quote>> {
    const ids = [...this.memories.keys()];
    const entries = await this.api.quotes(ids).then((quotes) => quotes ?? this.charts.quotes(ids));
    const quotes = new Map<string, Quote>();
    const faults: [string, Error][] = [];
    for (const [id, entry] of entries) {
      if (entry instanceof Error) faults.push([id, entry]);
      else quotes.set(id, entry);
    }
    if (quotes.size === 0) throw faults[0]?.[1] ?? new Error('Yahoo has a quote of none of the symbols');
    for (const [id, memory] of this.memories) if (!entries.has(id)) memory.absences++;
    this.watch.report(faults[0] && `no quote of ${listed(faults.map(([id]) => id))}: ${faults[0][1].message}`);
    return quotes;
  }

  private async ticksOf(quotes: Map<string, Quote>): Promise<Tick[]> {
    const triggers = await this.watch.triggers();
    const now = new Date(this.context.clock.now()).toISOString();
    const lists = this.watch.instruments.map(async ({ id, kind }): Promise<Tick[]> => {
      const [memory, quote] = [this.memories.get(id) as Memory, quotes.get(id)];
      memory.quickPolls--;
      if (!quote) {
        const reason = 'Yahoo no longer lists it: it may have been delisted or renamed';
        const isDelisted = kind === 'bank' && memory.absences === POLLS_TO_DELIST;
        return isDelisted ? [{ type: 'status', id, time: now, status: 'halted', reason }] : [];
      }
      const isBack = kind === 'bank' && memory.absences >= POLLS_TO_DELIST;
      memory.absences = 0;
      const ticks = await this.newTicks(id, quote, memory, triggers.get(id) ?? []);
      return isBack ? [{ type: 'status', id, time: now, status: 'resumed' }, ...ticks] : ticks;
    });
    return (await Promise.all(lists)).flat();
  }

  private async newTicks(id: string, quote: Quote, memory: Memory, triggers: number[]): Promise<Tick[]> {
    const { price, time, delaySeconds } = quote;
    const date = localDate(time, quote.timezone);
    const last = this.watch.lastClose(id);
    // The same trade twice would pass for the second quote that confirms an alarm.
    if (time === memory.time || (last && date <= last.date)) return [];
    memory.time = time;

    const ticks: Tick[] = [];
    const splitCheck = `${date} ${quote.previousClose}`;
    if (last && memory.splitCheck !== splitCheck && mayHaveSplit(quote, last)) {
      memory.splitCheck = splitCheck;
      ticks.push(...(await splitsSince(this.api, id, quote, last)));
    }
    const passed = triggers.filter((trigger) => price <= trigger).length;
    const { hurried = { price, passed: 0 } } = memory;
    const isNews = passed > hurried.passed || (passed > 0 && price < hurried.price * (1 - FURTHER_FALL));
    memory.quickPolls = isNews ? QUICK_POLLS : 0;
    if (isNews || passed < hurried.passed) memory.hurried = { price, passed };
    const delay = delaySeconds > 0 && { delay_seconds: delaySeconds };
    return [...ticks, { type: 'quote', id, time: new Date(time).toISOString(), price, ...delay }];
  }
}
