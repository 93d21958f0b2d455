// What the monitor takes in, and what it stores of that.
import type { Day } from '../../core/dates.js';
import type { ClassPaging } from '../../core/settings.js';
import type { Announcement } from '../../protocol/events.js';
import type { BadTick, Tick } from '../../protocol/ticks.js';
import type { SavedLedger } from '../alerts/ledger.js';
import type { ToldBefore } from '../alerts/opening.js';
import type { Arrival, SourceReport } from '../intraday/feed-watch.js';
import type { QuoteHabits } from '../intraday/quote-watch.js';
import type { Gap } from './gap.js';
import type { Newcomers } from './newcomers.js';
import type { Amendment, SealedDates } from './sealed-dates.js';

/** What the process around the monitor tells it. The monitor reads no clock, so time passes by these too. */
export type Command =
  | Amendment
  | { type: 'paging'; classes: ClassPaging }
  | { type: 'open'; told: ToldBefore }
  | { type: 'cutoff'; day: Day }
  | { type: 'rebuilt'; replaces: SealedDates; sealed: SealedDates; dates: number }
  /** `cutoffMs` is how long a daily cut-off may still keep a date waiting. */
  | { type: 'clock'; sources: readonly SourceReport[]; cutoffMs: number };

export type Message = Tick | BadTick | Command | Gap | Newcomers;

/** Quotes and the clock are not stored, so the journal holds what the monitor concluded from them. */
export type Finding =
  | ({ type: 'alerts' } & SavedLedger)
  | ({ type: 'arrival' } & Arrival)
  | { type: 'habits'; habits: QuoteHabits }
  /** `correcting` ends an entry whose corrections still wait for a rebuild. `corrected` is where that rebuild took effect. */
  | { type: 'correcting' | 'corrected' }
  /** A provisional alert, in a journal of format 2. */
  | { type: 'raised'; event: Announcement };

/** A stored format: whatever changed the monitor, in order. */
export type JournalItem =
  | Exclude<Tick, { type: 'quote' | 'status' }>
  | Extract<Command, { type: 'model' | 'edges' | 'paging' }>
  | Newcomers
  | Finding;
