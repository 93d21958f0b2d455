// Keeps a served folder up to date. Daily data goes from the sources into the folder, and from there to the monitor.
// Quotes go straight to the monitor.
import { setMaxListeners } from 'node:events';
import { statSync } from 'node:fs';
import { MS_PER_DAY, toDay, type Day } from '../../core/dates.js';
import { UnavailableError, type Note } from '../../core/errors.js';
import { localDay } from '../../core/time-zones.js';
import { readDataFolder } from '../../files/data-folder.js';
import type { ReadOptions } from '../../files/options.js';
import { findTable } from '../../files/table.js';
import type { Message } from '../../monitor/intake/messages.js';
import type { Tick } from '../../protocol/ticks.js';
import { backOff, MINUTE, SECOND, type Clock } from '../clock.js';
import { givesCloses, readSourceEntries, Sources, type NamedSource } from '../config.js';
import { Holdings } from '../folder/holdings.js';
import { joined } from '../folder/join.js';
import { noChanges, store } from '../folder/store.js';
import { describeFailures, updateFolder, type Answer } from '../folder/update.js';
import type { Instrument } from '../source.js';
import { deliveryOf, type BankRows } from './delivery.js';
import { LiveSource } from './live.js';
import { Schedule } from './schedule.js';
import type { Tally, Target } from './target.js';

export interface FollowedFolder {
  dir: string;
  read: ReadOptions;
}

export interface FollowOptions extends FollowedFolder {
  clock: Clock;
  warn: Note;
  tally: Tally;
}

/** The folder as it was when the monitor last read it. This is kept in the state, so its shape must not change. */
interface Taken {
  /** The sizes and times of its files. */
  stamp: string;
  banks: BankRows;
}

const TABLES = ['banks', 'prices', 'fundamentals', 'fx', 'splits'];
const FOLDER = 'data folder';
const DOCUMENT = 'followed-folder';
const SHORT_GAP_DAYS = 7;
const LOOK_EVERY_MS = SECOND / 2;
/** How long a source of reports or rates may fail before that pages. */
const PATIENCE_SECONDS = 24 * 3600;

function stampOf(dir: string): string {
  const files = TABLES.map((name) => findTable(dir, name)).map((path) => (path ? statSync(path) : undefined));
  return files.map((file) => file && `${file.size}@${file.mtimeMs}`).join(' ');
}

export class Follower {
  private readonly schedule = new Schedule();
  private readonly shares = new Map<string, Map<Day, number>>();
  private readonly live = new Map<NamedSource, { instruments: string; source: LiveSource }>();
  /** The banks that their source of closes has stopped listing. */
  private readonly unlisted = new Set<string>();
  private splitsSeen: { id: string; day: Day; ratio: number }[] = [];
  private holdings: Holdings | undefined;
  private instruments: Instrument[] = [];
  /** Whether some instrument's history has not been asked for yet. */
  private hasUnasked = true;
  private taken: Taken | undefined;
  private rows = new Map<string, string>();
  private isCaughtUp = false;

  private constructor(
    private readonly target: Target,
    private readonly sources: Sources,
    private readonly options: FollowOptions,
    private readonly stopper: AbortController,
  ) {
    void this.run();
  }

  static async start(target: Target, options: FollowOptions): Promise<Follower> {
    const { dir, clock, warn } = options;
    const stopper = new AbortController();
    setMaxListeners(0, stopper.signal);
    const sources = await Sources.open(dir, await readSourceEntries(dir), {
      clock,
      signal: stopper.signal,
      note: warn,
    });
    return new Follower(target, sources, options, stopper);
  }

  /** No request is sent after this call. */
  async stop(): Promise<void> {
    this.stopper.abort();
    await Promise.all([...this.live.values()].map(({ source }) => source.stop()));
  }

  private get today(): Day {
    return Math.floor(this.options.clock.now() / MS_PER_DAY);
  }

  private async run(): Promise<void> {
    const { clock, dir } = this.options;
    const { signal } = this.stopper;
    let seen: string | undefined;
    let retry = { failures: 0, at: 0 };
    // An alert from before a restart stands until we report that all is well, so that is done once at the start.
    let hasReportedWell = false;
    let isStoreDown = false;
    while (!signal.aborted) {
      try {
        // Someone may be writing a file, so wait until two looks find it unchanged.
        const [before, stamp] = [seen, (seen = stampOf(dir))];
        if (before !== undefined && before !== stamp) retry.at = 0;
        else if (clock.now() >= retry.at) {
          await this.step(stamp);
          if (retry.failures > 0 || !hasReportedWell) this.target.reportSource(FOLDER, undefined);
          [retry, hasReportedWell] = [{ failures: 0, at: 0 }, true];
        }
      } catch (error) {
        if (signal.aborted) return;
        isStoreDown = error instanceof UnavailableError;
        if (!isStoreDown) this.target.reportSource(FOLDER, this.sources.masked(error));
        // Pause longer after a fault of the folder, since each try asks the vendors again.
        retry.at = clock.now() + backOff(++retry.failures, SECOND, isStoreDown ? 5 * SECOND : 15 * MINUTE);
      }
      // Quotes start after the history, so that none is judged against a close from before a gap.
      if (this.isCaughtUp || !isStoreDown) await this.listen();
      await clock.sleep(LOOK_EVERY_MS, signal).catch(() => undefined);
    }
  }

  private async step(stamp: string): Promise<void> {
    const { dir, clock, read } = this.options;
    if (!this.isCaughtUp) {
      const text = await this.target.log.getDocument(DOCUMENT);
      this.taken = text === undefined ? undefined : (JSON.parse(text) as Taken);
      if (this.sources.all.length > 0) this.hold(await Holdings.read(dir, read));
    } else if (stamp !== this.taken?.stamp) await this.deliver();

    const holdings = this.hasUnasked || this.schedule.hasDue(clock.now()) ? this.holdings : undefined;
    if (holdings) await this.fetchHistory(holdings);
    if ((holdings || !this.isCaughtUp) && stampOf(dir) !== this.taken?.stamp) await this.deliver();
    if (holdings) await this.reportHistory();
    this.isCaughtUp = true;
    await this.storeSplits();
  }

  private async fetchHistory(holdings: Holdings): Promise<void> {
    const { sources, schedule, shares } = this;
    const { clock, read } = this.options;
    const now = clock.now();
    // Quotes wait for the first round, so after a short gap the slow reports are left for the second.
    const isInHurry = !this.isCaughtUp && this.today - (holdings.lastDay ?? -Infinity) < SHORT_GAP_DAYS;
    const isDue = (named: NamedSource, instrument: Instrument): boolean =>
      !(isInHurry && named.source.gives === 'reports') && schedule.isDue(named, instrument, now);
    const { answers } = await updateFolder(sources, holdings, schedule.inOrder(this.instruments), {
      isDue,
      shares,
      read,
    });
    for (const answer of answers) schedule.record(answer, now, clock.now());
    this.hasUnasked = isInHurry;
  }

  private hold(holdings: Holdings): void {
    const instruments = holdings.instruments(this.today);
    this.hasUnasked ||= JSON.stringify(instruments) !== JSON.stringify(this.instruments);
    [this.holdings, this.instruments] = [holdings, instruments];
    this.schedule.keepOnly(instruments);
  }

  /** Reads the folder, and has the monitor take what is new. */
  private async deliver(): Promise<void> {
    const { target, options } = this;
    const stamp = stampOf(options.dir);
    const data = await readDataFolder(options.dir, options.read);
    this.stopper.signal.throwIfAborted();
    // If a file changed during the reading, we might have a close without its split.
    if (stampOf(options.dir) !== stamp) return this.deliver();
    if (this.sources.all.length > 0) this.hold(new Holdings(data));
    const context = {
      banks: this.taken?.banks,
      rows: this.rows,
      tomorrow: this.today + 1,
      revision: options.clock.now(),
    };
    const { newcomers, ticks, newDates, futureDate, banks, rows } = await target.read((monitor) =>
      deliveryOf(data, monitor, context),
    );
    if (futureDate)
      options.warn(`The data folder has rows of ${futureDate}, which is still to come. They were not taken.`);
    const isGap = newDates > (this.isCaughtUp ? 1 : 0);
    const messages: Message[] = [
      ...(newcomers ? [newcomers] : []),
      ...(isGap ? [{ type: 'gap', ticks } as const] : ticks),
    ];
    if (messages.length > 0) {
      const { rejected } = await target.ingest(messages);
      options.tally(
        FOLDER,
        Math.max(0, ticks.length - rejected.length),
        rejected.map(({ reason }) => reason),
      );
    }
    this.rows = rows;
    await target.log.putDocument(DOCUMENT, JSON.stringify({ stamp, banks }));
    this.taken = { stamp, banks };
  }

  /** Halts a bank that its source no longer lists, and reports any other failure as a problem of the source. */
  private async reportHistory(): Promise<void> {
    const time = new Date(this.options.clock.now()).toISOString();
    const statuses: Tick[] = [];
    for (const source of this.sources.all) {
      const answers = this.schedule.answers().filter((answer) => answer.source === source);
      const unknown = answers.filter(
        ({ failure, instrument }) => failure?.isUnknownSymbol && instrument.kind === 'bank',
      );
      // When most symbols vanish at once, the fault is the service's.
      const gone: Answer[] = givesCloses(source) && unknown.length <= Math.max(1, answers.length / 2) ? unknown : [];
      const problems = describeFailures(answers.filter((answer) => !gone.includes(answer)));
      const patience = givesCloses(source) ? undefined : PATIENCE_SECONDS;
      if (answers.length > 0)
        this.target.reportSource(`${source.name} history`, problems.slice(0, 3).join('; ') || undefined, patience);
      for (const answer of givesCloses(source) ? answers : []) {
        const { id } = answer.instrument;
        if (!answer.failure && this.unlisted.delete(id)) statuses.push({ type: 'status', id, time, status: 'resumed' });
        if (!gone.includes(answer) || this.unlisted.has(id)) continue;
        const reason = `${answer.failure?.message.slice(0, 150)}; it may have been delisted or renamed`;
        statuses.push({ type: 'status', id, time, status: 'halted', reason });
        this.unlisted.add(id);
      }
    }
    if (statuses.length > 0) await this.target.ingest(statuses);
  }

  private async storeSplits(): Promise<void> {
    const { holdings, options } = this;
    const seen = this.splitsSeen.slice();
    if (!holdings || seen.length === 0) return;
    const splits = seen.flatMap(
      (split) =>
        joined({ closes: [], splits: [split] }, { closes: new Map(), splits: holdings.splitsOf(split.id) }).splits,
    );
    await store(options.dir, { ...noChanges(), splits }, {}, options.read);
    this.splitsSeen.splice(0, seen.length);
  }

  /** Starts each source's live ticks, and starts them anew when its instruments have changed. */
  private async listen(): Promise<void> {
    const { target, sources, options } = this;
    for (const named of sources.all.filter(({ source }) => source.ticks !== undefined)) {
      const instruments = this.instruments.filter(named.covers);
      const [text, old] = [JSON.stringify(instruments), this.live.get(named)];
      if (old?.instruments === text || (instruments.length === 0 && givesCloses(named) && !old)) continue;
      await old?.source.stop();
      if (this.stopper.signal.aborted) return;
      const zones = new Map(instruments.map(({ id, timezone }) => [id, timezone]));
      const source = new LiveSource(named, {
        ...{ sources, target, instruments, tally: options.tally },
        lastClose: (id) => this.holdings?.lastClose(id, localDay(options.clock.now(), zones.get(id) ?? 'UTC')),
        onSplit: ({ id, date, ratio }) => givesCloses(named) && this.splitsSeen.push({ id, day: toDay(date), ratio }),
      });
      this.live.set(named, { instruments: text, source });
    }
  }
}
