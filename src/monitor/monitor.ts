import type { Bank, TradingDay } from '../core/data.js';
import { formatDay, type Day } from '../core/dates.js';
import type { Pausable } from '../core/pausable.js';
import type { Settings } from '../core/settings.js';
import type { Announcement, MonitorEvent } from '../protocol/events.js';
import { sortEvents } from './alerts/announcements.js';
import { Ledger, type SavedLedger } from './alerts/ledger.js';
import { reconcile } from './alerts/reconcile.js';
import { dropSettled, unreachedAlerts } from './alerts/settlement.js';
import { swapModel } from './daily/model-swap.js';
import { netChanges } from './daily/net-changes.js';
import { ANNOUNCE_ALL, ANNOUNCE_NONE, sealDate } from './daily/seal-date.js';
import type { Seal } from './daily/seal.js';
import type { DailyState } from './daily/state.js';
import { AcceptedMessages, type SavedAcceptedMessages } from './intake/accepted-messages.js';
import { OpenDates } from './intake/open-dates.js';
import { Roster } from './intake/roster.js';
import { SealedDates, type Amendment, type SavedSealedDates } from './intake/sealed-dates.js';
import { StuckDateWatch } from './intake/stuck-date.js';
import { Timetable, type Holiday } from './intake/timetable.js';
import { FeedWatch, type Arrival } from './intraday/feed-watch.js';
import { Intraday, type LiveRecords } from './intraday/intraday.js';
import type { QuoteHabits } from './intraday/quote-watch.js';
import { historyDay, type HistoryDay } from './views/history-day.js';
import { NO_CONTEXT, type YearlyContext } from './views/yearly-context.js';

/** A stored format. With the journal since, it gives the monitor back whole, but for the quotes. */
export interface Checkpoint {
  settings: Settings;
  banks: Bank[];
  lastSealed: Day;
  jumpedTo: Day;
  revisions: number;
  sealed: SavedSealedDates;
  open: TradingDay[];
  accepted: SavedAcceptedMessages;
  /** These are absent until the monitor has first run live. */
  ledger?: SavedLedger | undefined;
  arrivals?: Arrival[];
  habits?: QuoteHabits;
  holidays?: readonly Holiday[];
  /** In format 2: the provisional downgrades and the stale quotes that stood. */
  intraday?: Announcement[];
}

/** Takes what a change of state gives rise to. */
export interface Effects {
  /** When it happens, in milliseconds since 1970. */
  now: number;
  /** Logs events through the ledger. It is absent where a journal is applied again, whose events are stored already. */
  announce: ((events: Announcement[]) => MonitorEvent[]) | undefined;
  /** Undefined where that is stored already too. */
  history: HistoryDay[] | undefined;
  /** How many dates were sealed, or run again for a correction. */
  dates: number;
}

/** The live state, and the moves that change it. It does no I/O and reads no clock; `intake.ts` decides the moves. */
export class Monitor implements LiveRecords {
  readonly settings: Settings;
  readonly roster: Roster;
  sealed: SealedDates;
  readonly open: OpenDates;
  readonly accepted: AcceptedMessages;
  readonly ledger = new Ledger((id) => this.roster.banks.get(id)?.index);
  readonly timetable: Timetable;
  readonly intraday: Intraday;
  readonly feedWatch: FeedWatch;
  readonly stuckDateWatch = new StuckDateWatch(this);
  context: YearlyContext = NO_CONTEXT;
  lastSealed: Day;
  /** The furthest date that the feed was told to jump to. */
  jumpedTo: Day;
  /** Counts corrections and model swaps, to keep the ids of their events apart. */
  revisions: number;
  /** The corrections that the daily state does not show yet. Many share one rebuild. */
  corrections: { from: Day; instruments: Set<string> } | undefined;
  /** The provisional alerts of a format 2 state, until the first start puts them in the ledger. */
  inherited: Announcement[] | undefined;

  constructor(checkpoint: Checkpoint) {
    const { settings } = checkpoint;
    this.settings = settings;
    this.lastSealed = checkpoint.lastSealed;
    this.jumpedTo = checkpoint.jumpedTo;
    this.revisions = checkpoint.revisions;
    this.roster = new Roster(checkpoint.banks, settings);
    this.sealed = SealedDates.restore(checkpoint.banks, settings, checkpoint.sealed);
    this.open = new OpenDates(checkpoint.open);
    this.accepted = new AcceptedMessages(checkpoint.accepted);
    this.timetable = new Timetable(checkpoint.holidays);
    this.intraday = new Intraday(this, checkpoint.habits);
    this.feedWatch = new FeedWatch(this, checkpoint.arrivals);
    if (checkpoint.ledger) this.ledger.restore(checkpoint.ledger);
    else this.inherited = checkpoint.intraday ?? [];
  }

  get state(): DailyState {
    return this.sealed.state;
  }

  /** Not while corrections wait. Its banks are read as it is serialised, and the monitor may go on meanwhile. */
  checkpoint(): Checkpoint {
    return {
      settings: this.settings,
      banks: [...this.roster.banks.values()],
      lastSealed: this.lastSealed,
      jumpedTo: this.jumpedTo,
      revisions: this.revisions,
      sealed: this.sealed.save(),
      open: structuredClone(this.open.save()),
      accepted: this.accepted.save(),
      ledger: this.inherited ? undefined : this.ledger.save(),
      intraday: this.inherited,
      arrivals: this.feedWatch.save(),
      habits: [...this.intraday.quoteWatch.habits],
      holidays: this.timetable.holidays,
    };
  }

  /** Seals a date and the open ones before it. */
  seal(day: Day, effects: Effects): void {
    this.sealed.release();
    for (const open of this.open.dates.filter((each) => each.day <= day)) {
      const [input] = this.open.takeThrough(open.day);
      const seal = sealDate(this.state, input, effects.announce ? ANNOUNCE_ALL : ANNOUNCE_NONE);
      this.sealed.record(input);
      if (!seal) continue;
      this.intraday.restart();
      if (seal.events) this.tell([...seal.events, ...this.intraday.settle(input.day, input.closes)], effects);
      this.keepHistory(seal, effects);
    }
    this.lastSealed = day;
    this.intraday.quotes.dropThrough(day);
    this.intraday.restart();
  }

  /** Runs the corrected dates again, beside the state that serves. No date may be sealed or corrected meanwhile. */
  rebuild(effects: Effects): Pausable<SealedDates> {
    const from = this.corrections?.from ?? Infinity;
    return this.sealed.rebuilt(from, (seal) => {
      if (seal.input.day >= from) this.keepHistory(seal, effects);
    });
  }

  /** Puts a finished rebuild in the place of the state, and tells what that changes. */
  adopt(rebuilt: SealedDates, effects: Effects): void {
    const { state: told, corrections } = this;
    this.sealed = rebuilt;
    this.corrections = undefined;
    this.intraday.restart();
    if (!effects.announce || !corrections) return;
    const occasion = { date: this.stateDate(), cause: 'correction', revision: `r${this.revisions}` } as const;
    this.tell(
      [...netChanges(told, this.state, { ...occasion, ...corrections }), ...this.intraday.settle(this.state.day, [])],
      effects,
    );
  }

  amend(amendment: Amendment, effects: Effects): void {
    this.sealed.amend(this.lastSealed, amendment);
    if (amendment.type === 'edges') return this.state.network?.freeze(amendment.edges);
    const events = swapModel(this.state, amendment.model, this.stateDate(), `r${++this.revisions}`);
    this.intraday.restart();
    this.tell(events, effects);
  }

  setBank(bank: Bank): void {
    this.sealed.release();
    this.roster.set(bank);
    this.state.setBank(bank);
    this.intraday.preview.forgetFrom(-Infinity);
  }

  /** Announces a change of the daily state, and brings the ledger in line with it. */
  private tell(events: Announcement[], { announce, now }: Effects): void {
    if (!announce) return;
    const { ledger, state } = this;
    const logged = announce(sortEvents([...events, ...unreachedAlerts(ledger, state)]));
    dropSettled(ledger, state);
    reconcile(ledger, state, new Date(now).toISOString(), logged);
  }

  private keepHistory(seal: Seal, effects: Effects): void {
    effects.dates++;
    effects.history?.push(historyDay(seal, this.context));
  }

  /** The date of the ratings in force. Before any close, only a model's own date is known. */
  private stateDate(): string {
    return this.state.day === -Infinity ? this.state.scorer.model.fitted.until : formatDay(this.state.day);
  }
}
