// Infers holidays, since Yahoo has no calendar. Without them, a closed market would page as a dead feed.
import { formatDay, MS_PER_DAY, type Day } from '../../core/dates.js';
import { usualHours } from '../../core/market-hours.js';
import { instantOf, localDay } from '../../core/time-zones.js';
import type { Tick } from '../../protocol/ticks.js';
import { HOUR, MINUTE } from '../clock.js';
import type { Instrument } from '../source.js';
import type { Quote, YahooApi } from './api.js';

const AFTER_OPEN_MS = 2 * MINUTE;

export class Holidays {
  /** By index, the last date for which a holiday was reported. */
  private readonly told = new Map<string, Day>();
  /** By index, when the session that was last asked about ends. */
  private readonly sessions = new Map<string, { day: Day; end: number }>();

  constructor(
    private readonly api: YahooApi,
    private readonly instruments: readonly Instrument[],
  ) {}

  /** One `holiday` tick for each market that Yahoo calls closed in its usual hours, or that has closed early. */
  async ticks(quotes: ReadonlyMap<string, Quote>, now: number): Promise<Tick[]> {
    const ticks: Tick[] = [];
    for (const index of new Set(this.instruments.flatMap((each) => each.index ?? []))) {
      const members = this.instruments.filter(
        (each) => (each.index === index || each.id === index) && quotes.has(each.id),
      );
      const market = members.flatMap(({ id }) => quotes.get(id) ?? []);
      if (market.length === 0 || market.some((quote) => quote.market === 'open')) continue;
      const { timeZone, sessions } = usualHours(members[0].country, market[0].timezone);
      const day = localDay(now, timeZone);
      const [opens, closes] = [sessions[0][0], sessions[sessions.length - 1][1]].map((minute) =>
        instantOf(day, minute, timeZone),
      );
      if (this.told.get(index) === day || now < opens + AFTER_OPEN_MS) continue;
      const hasTraded = market.some(({ time }) => localDay(time, timeZone) === day);
      const isShut = hasTraded
        ? now < closes && (await this.endOf(index, members[0].id, day, now)) <= Math.min(now, closes - HOUR)
        : market.every((quote) => quote.market === 'shut');
      if (!isShut) continue;
      this.told.set(index, day);
      ticks.push({ type: 'holiday', date: formatDay(day), index });
    }
    return ticks;
  }

  /** When the day's session ends, which tells an early close from a break for lunch. */
  private async endOf(index: string, symbol: string, day: Day, now: number): Promise<number> {
    let known = this.sessions.get(index);
    if (known?.day !== day) {
      const { session } = await this.api.chart(symbol, now - 7 * MS_PER_DAY);
      this.sessions.set(index, (known = { day, end: session.end }));
    }
    return known.end;
  }
}
