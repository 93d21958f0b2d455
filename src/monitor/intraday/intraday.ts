import { isRetired, type Close } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { BankIndicators, BANKS_PER_PREFETCH } from '../../methods/indicators/bank-indicators.js';
import type { Announcement } from '../../protocol/events.js';
import type { Standing } from '../daily/standing.js';
import { instrumentOf, type Input } from '../intake/inputs.js';
import type { MonitorRecords } from '../records.js';
import { Halts } from './halts.js';
import { asClose, Preview } from './preview.js';
import { Provisionals } from './provisional.js';
import { QuoteBook, type Quote, type QuoteTrack } from './quote-book.js';
import { QuoteWatch, type QuoteHabits } from './quote-watch.js';

/** Logs events at once, so that the ledger has them before the next price is judged. */
export type Announce = (events: Announcement[]) => void;

/** The monitor's records, with the prices that are not sealed yet. */
export interface LiveRecords extends MonitorRecords {
  readonly intraday: Intraday;
}

/** A price to judge as if it were the close. A quote comes with the price of the one before it. */
type Sighting = [standing: Standing, close: Close, priceBefore?: number];

/** A longer run of quotes means that the monitor is behind, so only each bank's newest two are judged. */
const MOST_QUOTES_JUDGED = 500;
/** A long weekend. A date that lies further past the one before it is believed only once most banks have a price for it. */
const LONGEST_BREAK_DAYS = 4;

/** What is known of the dates that are not sealed. None of it bears on daily state. */
export class Intraday {
  readonly quotes = new QuoteBook();
  readonly quoteWatch: QuoteWatch;
  readonly halts: Halts;
  preview: Preview;
  /** Instruments with news since their banks' waiting closes were last judged, and since the last live readings. */
  private readonly unjudged = new Set<string>();
  private readonly unread = new Set<string>();

  constructor(
    private readonly monitor: MonitorRecords,
    habits?: QuoteHabits,
  ) {
    this.halts = new Halts(monitor.ledger, () => this.preview);
    this.quoteWatch = new QuoteWatch(monitor, this.halts, habits);
    this.preview = new Preview(monitor.state, monitor.open, this.quotes);
  }

  /** Call whenever the daily state has changed, or been replaced. */
  restart(): void {
    const { state, open } = this.monitor;
    this.preview = new Preview(state, open, this.quotes);
    for (const { closes } of open.dates) for (const id of closes.keys()) this.unjudged.add(id);
  }

  noteInput(input: Input): void {
    const isPrice = input.kind === 'close' || input.kind === 'fx';
    const standing = input.kind === 'fx' ? undefined : this.monitor.state.standings.get(input.value.id);
    this.preview.forgetFrom(input.value.day + Number(isPrice), standing);
    this.unjudged.add(instrumentOf(input));
    this.unread.add(instrumentOf(input));
  }

  /** All are booked before any is judged, so that each bank is judged against its market's newest prices. */
  takeQuotes(
    quotes: readonly Quote[],
    announce: Announce,
    onBankQuote: (standing: Standing, quote: Quote) => void,
  ): void {
    const { state, open } = this.monitor;
    const sightings: Sighting[] = [];
    const sight = ({ id, day, price, priceBefore }: QuoteTrack, standing: Standing): void => {
      if (!Number.isNaN(priceBefore) && !open.on(day)?.closes.has(id))
        sightings.push([standing, asClose(id, day, price), priceBefore]);
    };
    const conflated = quotes.length > MOST_QUOTES_JUDGED ? new Map<QuoteTrack, Standing>() : undefined;
    for (const quote of quotes) {
      const track = this.quotes.add(quote);
      if (!track) continue;
      this.unread.add(quote.id);
      const standing = state.standings.get(quote.id);
      if (standing && this.halts.isHalted(quote.id)) announce(this.halts.ofQuote(standing, quote));
      this.quoteWatch.observe(quote, announce);
      if (!standing) continue;
      onBankQuote(standing, quote);
      if (conflated) conflated.set(track, standing);
      else sight(track, standing);
    }
    conflated?.forEach((standing, track) => sight(track, standing));
    this.judge(sightings, announce);
  }

  /** Judges the closes that wait for their seal, where they or what they are measured against have news. */
  judgeCloses(announce: Announce): void {
    const standings = this.banksMovedBy(this.unjudged);
    const sightings = this.monitor.open.dates.flatMap(({ day, closes }) =>
      (closes.size === 0 ? [] : standings).flatMap((standing): Sighting[] => {
        const close = isRetired(standing.bank, day) ? undefined : closes.get(standing.bank.id);
        return close ? [[standing, close]] : [];
      }),
    );
    this.judge(sightings, announce);
  }

  private judge(sightings: readonly Sighting[], announce: Announce): void {
    this.preview.forgetPrices();
    const provisionals = new Provisionals(this.monitor.ledger, this.preview);
    const fallenMarkets = new Map<string, [index: string, day: Day]>();
    for (let at = 0; at < sightings.length; at++) {
      if (at % BANKS_PER_PREFETCH === 0) this.prefetch(sightings.slice(at, at + BANKS_PER_PREFETCH));
      const [standing, close, priceBefore] = sightings[at];
      const events = provisionals.judge(standing, close, priceBefore);
      if (events.length === 0) continue;
      announce(events);
      const { index } = standing.bank;
      const isWithMarket = events.some((event) => event.type === 'shock' && event.market_wide);
      if (isWithMarket && index !== undefined) fallenMarkets.set(`${close.day} ${index}`, [index, close.day]);
    }
    for (const [index, day] of fallenMarkets.values()) announce(provisionals.marketNews(index, day));
  }

  private prefetch(sightings: readonly Sighting[]): void {
    BankIndicators.prefetch(sightings.map(([{ indicators }]) => indicators));
  }

  /** The banks whose live values may have changed since this was last called. */
  takeMovedBanks(): Standing[] {
    return this.banksMovedBy(this.unread);
  }

  private banksMovedBy(news: Set<string>): Standing[] {
    const {
      state: { standings },
      roster,
    } = this.monitor;
    const ids = [...news];
    news.clear();
    const indexes = ids.filter((id) => roster.isIndex(id));
    const own = new Set(ids.flatMap((id) => standings.get(id) ?? []));
    if (indexes.length === 0) return [...own];
    return [...standings.values()].filter(
      (standing) => own.has(standing) || indexes.some((id) => standing.indicators.dependsOn(id)),
    );
  }

  /** The dates that have prices, in order. */
  openDays(): Day[] {
    const withCloses = this.monitor.open.dates.filter(({ closes }) => closes.size > 0).map(({ day }) => day);
    return [...new Set([...withCloses, ...this.quotes.byDay.keys()])].sort((left, right) => left - right);
  }

  /** The same without a far date that only a few prices have, which is likely mistyped. */
  credibleDays(): Day[] {
    const { open, roster, lastSealed, jumpedTo } = this.monitor;
    let reached = Math.max(lastSealed, jumpedTo);
    return this.openDays().filter((day) => {
      const prices = Math.max(open.on(day)?.closes.size ?? 0, this.quotes.byDay.get(day)?.size ?? 0);
      const isCredible = reached === -Infinity || day - reached <= LONGEST_BREAK_DAYS || 2 * prices > roster.banks.size;
      if (isCredible) reached = Math.max(reached, day);
      return isCredible;
    });
  }

  /** The open dates in the order in which an instrument's present price is looked for: the newest credible one first. */
  daysByRecency(): Day[] {
    const credible = this.credibleDays();
    return [...credible.toReversed(), ...this.openDays().filter((day) => !credible.includes(day))];
  }

  /** An instrument's present price, and its quote where it is one. */
  latestPrice(id: string, days: readonly Day[] = this.daysByRecency()): { close: Close; quote?: Quote } | undefined {
    for (const day of days) {
      const close = this.monitor.open.on(day)?.closes.get(id);
      if (close) return { close };
      const quote = this.quotes.on(day, id);
      if (quote) return { close: asClose(id, day, quote.price), quote };
    }
    return undefined;
  }

  /** The date that a bank's market has reached: that of its own price, else of its index's, else the next to come. */
  todayOf({ bank }: Standing, days: readonly Day[] = this.daysByRecency()): Day {
    const latest =
      this.latestPrice(bank.id, days) ?? (bank.index === undefined ? undefined : this.latestPrice(bank.index, days));
    return latest?.close.day ?? (days.length > 0 ? Math.min(...days) : this.monitor.lastSealed + 1);
  }

  /** The events that a seal adds for silent banks: stale quotes and halts that its closes end, and halts that it reveals. */
  settle(day: Day, closes: readonly Close[]): Announcement[] {
    const { state, ledger } = this.monitor;
    let closed: Set<string> | undefined;
    const hasClosed = (id: string): boolean => (closed ??= new Set(closes.map((close) => close.id))).has(id);
    const halted = ledger.entriesOf('halt').flatMap(({ subject }) => state.standings.get(subject) ?? []);
    // The daily state knows nothing of a bank whose only sign of trouble was its last quote.
    const unclosed = [...(this.quotes.byDay.get(day)?.values() ?? [])].flatMap(({ id, time }) => {
      const standing =
        state.closeWatch.isSilent(id) && !state.closeWatch.verdictOn(id) ? state.standings.get(id) : undefined;
      return standing && !standing.grader.isInTrouble
        ? this.halts.ofSilence(standing, day, time, 'its market has closed without it')
        : [];
    });
    return [
      ...this.quoteWatch.recoveries(day, hasClosed),
      ...halted.flatMap((each) => this.halts.ofClose(each)),
      ...unclosed,
    ];
  }
}
