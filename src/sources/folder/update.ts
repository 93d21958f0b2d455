// One round of bringing a data folder up to date from its sources.
import type { Bank } from '../../core/data.js';
import { MS_PER_DAY, type Day } from '../../core/dates.js';
import type { Progress } from '../../core/errors.js';
import { listed } from '../../core/text.js';
import { localDay } from '../../core/time-zones.js';
import type { MergeResult } from '../../files/import/merge.js';
import type { BankFields } from '../../files/import/rows.js';
import type { ReadOptions } from '../../files/options.js';
import { regionOfCountry } from '../../files/regions.js';
import { updatedBank } from '../../monitor/intake/roster.js';
import { SECOND } from '../clock.js';
import { givesCloses, type NamedSource, type Sources } from '../config.js';
import { GSIBS } from '../presets.js';
import { ServiceDownError, UnknownSymbolError, type Instrument } from '../source.js';
import { historyOf, type History } from './history.js';
import { instrumentOf, OVERLAP_DAYS, type Holdings } from './holdings.js';
import { joined, withMarketCaps } from './join.js';
import { noChanges, store, type Changes } from './store.js';

export interface UpdateOptions {
  /** By default, every source is asked for every instrument that it covers. */
  isDue?: (source: NamedSource, instrument: Instrument) => boolean;
  /** By bank, the counts of shares that earlier rounds have learnt. This round adds to them. */
  shares?: Map<string, Map<Day, number>>;
  /** Stores what it has as it goes, so that a run that is cut short can be taken up again. */
  isStoredAsItGoes?: boolean;
  progress?: Progress;
  read?: ReadOptions;
}

/** How one source fared with one instrument. */
export interface Answer {
  source: NamedSource;
  instrument: Instrument;
  failure?: { message: string; isUnknownSymbol: boolean };
  callsBack: number[];
}

export interface Round {
  answers: Answer[];
  results: MergeResult[];
  /** The banks that it added, or brought back. */
  added: string[];
}

export const DEFAULT_HISTORY_DAYS = 5 * 365;
const AT_ONCE = 4;
/** After this many failures in a row, the service is taken to be down for the rest of the round. */
const FAILURES_TO_GIVE_UP = 8;
const STORE_EVERY_MS = SECOND;
/** The time zone with the latest date on earth. */
const FURTHEST_EAST = 'Pacific/Kiritimati';

class Update {
  readonly round: Round = { answers: [], results: [], added: [] };
  private changes: Changes = noChanges();
  private readonly failuresInARow = new Map<NamedSource, number>();
  private readonly outages = new Map<NamedSource, unknown>();
  private readonly indexes = new Map<string, Promise<Answer[]>>();
  private storing: Promise<unknown> = Promise.resolve();
  private storedAt = performance.now();

  constructor(
    private readonly sources: Sources,
    private readonly holdings: Holdings,
    private readonly options: UpdateOptions,
  ) {}

  async run(instruments: readonly Instrument[]): Promise<void> {
    const { progress, isStoredAsItGoes } = this.options;
    const waiting = instruments.values();
    let done = 0;
    const work = async (): Promise<void> => {
      for (const instrument of waiting) {
        await (instrument.kind === 'index' ? this.takeIndex(instrument) : this.take(instrument));
        progress?.(++done, instruments.length);
        if (isStoredAsItGoes && performance.now() > this.storedAt + STORE_EVERY_MS) await this.store();
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    await this.store();
  }

  private store(): Promise<unknown> {
    const { sources, changes } = this;
    sources.shared.signal.throwIfAborted();
    // Nothing is written to a new folder until there is a bank to write.
    if (this.holdings.banks.size + this.round.added.length === 0) return this.storing;
    [this.changes, this.storedAt] = [noChanges(), Infinity];
    return (this.storing = this.storing.then(async () => {
      const entries = sources.unsaved;
      sources.unsaved = {};
      this.round.results.push(...(await store(sources.dir, changes, entries, this.options.read)));
      this.storedAt = performance.now();
    }));
  }

  private takeIndex(index: Instrument): Promise<Answer[]> {
    const taking = this.indexes.get(index.id) ?? this.take(index);
    this.indexes.set(index.id, taking);
    return taking;
  }

  private async take(given: Instrument): Promise<Answer[]> {
    const { holdings } = this;
    const { id, kind } = given;
    const known = holdings.banks.get(id);
    const found = noChanges();
    const answers: Answer[] = [];
    const shares = this.options.shares?.get(id) ?? new Map<Day, number>();
    this.options.shares?.set(id, shares);
    let instrument = known ? instrumentOf(known) : given;
    let isToAdd = kind === 'bank' && (!known || known.until !== undefined) && !given.currency;
    let hasCloses = false;

    for (const source of this.sources.all) {
      if (!source.source.history || !source.covers(instrument)) continue;
      // Of two sources of closes, the first that covers an instrument is its only one.
      const isNeedless = givesCloses(source) ? hasCloses : kind === 'index' || isToAdd;
      hasCloses ||= givesCloses(source);
      if (isNeedless || this.options.isDue?.(source, instrument) === false) continue;
      const answer: Answer = { source, instrument, callsBack: [] };
      answers.push(answer);
      try {
        const history = await this.ask(source, instrument);
        answer.callsBack = history.callsBack;
        const news = this.newsIn(history, id, source);
        if (isToAdd) {
          const fields = known ? await this.bringBack(known) : await this.describe(id, history);
          found.banks.push(fields);
          [instrument, isToAdd] = [{ ...instrument, ...fields }, false];
        }
        for (const [day, count] of history.shares) shares.set(day, count);
        gather(found, news);
      } catch (error) {
        this.sources.shared.signal.throwIfAborted();
        answer.failure = { message: this.sources.masked(error), isUnknownSymbol: error instanceof UnknownSymbolError };
      }
    }
    found.closes = withMarketCaps(found.closes, shares, [...holdings.splitsOf(id), ...found.splits]);
    gather(this.changes, found);
    if (found.banks.length > 0) this.round.added.push(id);
    this.round.answers.push(...answers);
    return answers;
  }

  private async ask(source: NamedSource, instrument: Instrument): Promise<History> {
    if (this.outages.has(source)) throw this.outages.get(source);
    const { holdings } = this;
    const now = this.sources.shared.clock.now();
    const begin =
      source.from ??
      holdings.firstDay ??
      this.sources.all[0].from ??
      Math.floor(now / MS_PER_DAY) - DEFAULT_HISTORY_DAYS;
    const { gives = 'closes' } = source.source;
    const last = {
      closes: holdings.lastDayOf(instrument.id),
      rates: holdings.lastRates.get(instrument.currency ?? ''),
      reports: undefined,
    }[gives];
    // The first close needs a rate, which may be of some days before.
    const from = last === undefined ? begin - (gives === 'rates' ? OVERLAP_DAYS : 0) : last - OVERLAP_DAYS;
    try {
      const to = localDay(now, instrument.timezone ?? FURTHEST_EAST);
      const history = await historyOf(source.source, instrument, from, to, holdings.reportDelayDays);
      this.failuresInARow.delete(source);
      return history;
    } catch (error) {
      const failures = (this.failuresInARow.get(source) ?? 0) + Number(!(error instanceof UnknownSymbolError));
      this.failuresInARow.set(source, failures);
      if (error instanceof ServiceDownError || failures >= FAILURES_TO_GIVE_UP) this.outages.set(source, error);
      throw error;
    }
  }

  private newsIn(history: History, id: string, source: NamedSource): Changes {
    const { holdings } = this;
    const [stored, currency] = [holdings.closesOf(id), history.description?.currency];
    if (givesCloses(source) && history.closes.length === 0) {
      // The request overlaps stored closes, so an empty answer is a fault and cannot be a holiday.
      if (stored.size > 0) throw new Error('its history is empty');
      throw new UnknownSymbolError(`${source.name} has no closes of ${id}`);
    }
    const ours = holdings.banks.get(id)?.currency;
    if (currency && ours && currency !== ours)
      throw new Error(`it is priced in ${currency}, and the folder has ${ours}`);
    return {
      ...joined(history, { closes: stored, splits: holdings.splitsOf(id) }),
      banks: [],
      fx: history.fx.filter((rate) => rate.day > (holdings.lastRates.get(rate.currency) ?? -Infinity)),
      reports: history.reports
        .filter(({ periodEnd, day }) => !holdings.hasReport(id, periodEnd, day))
        .map(({ periodEnd, day, figures }) => ({ id, periodEnd, availableOn: day, figures })),
    };
  }

  /** Fetches a bank's index now, since a monitor cannot take an index's past later. Returns false if it has none. */
  private async hasIndex({ index, timezone }: Bank): Promise<boolean> {
    if (index === undefined || this.holdings.lastDayOf(index) !== undefined) return index !== undefined;
    const failure = (await this.takeIndex({ id: index, kind: 'index', timezone })).at(0)?.failure;
    if (failure && !failure.isUnknownSymbol) throw new Error(failure.message);
    return !failure;
  }

  private async bringBack(bank: Bank): Promise<BankFields> {
    if (bank.index !== undefined) await this.takeIndex({ id: bank.index, kind: 'index', timezone: bank.timezone });
    return { id: bank.id, until: '' };
  }

  private async describe(id: string, { description }: History): Promise<BankFields> {
    const bank = updatedBank(undefined, description ?? { type: 'bank', id });
    const { name, country, region, currency, timezone, gsib } = bank;
    const index = (await this.hasIndex(bank)) ? bank.index : undefined;
    if (index === undefined)
      this.sources.note(`${id} has no national index, so its indicators against one will be missing.`);
    const isGsib = gsib ?? (GSIBS.includes(id) || undefined);
    return {
      id,
      name,
      country,
      region: region ?? regionOfCountry(country),
      currency,
      timezone,
      index,
      gsib: isGsib?.toString(),
    };
  }
}

function gather(into: Changes, more: Changes): void {
  for (const table of Object.keys(into) as (keyof Changes)[])
    for (const row of more[table]) (into[table] as unknown[]).push(row);
}

/** A bank that is given by its id alone is added to the folder. One instrument's failure stops no other. */
export async function updateFolder(
  sources: Sources,
  holdings: Holdings,
  instruments: readonly Instrument[],
  options: UpdateOptions = {},
): Promise<Round> {
  const update = new Update(sources, holdings, options);
  await update.run(instruments);
  return update.round;
}

/** One line for each cause, naming the instruments that it affected. */
export function describeFailures(answers: readonly Answer[]): string[] {
  const byCause = new Map<string, string[]>();
  for (const { instrument, failure } of answers)
    if (failure) byCause.set(failure.message, [...(byCause.get(failure.message) ?? []), instrument.id]);
  return [...byCause].map(([cause, ids]) =>
    ids.length === 1 && cause.includes(` ${ids[0]}`) ? cause : `${listed(ids)}: ${cause}`,
  );
}
