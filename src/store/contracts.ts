// What the monitor needs from its storage. One suite of tests holds every implementation to this.
import type { Day } from '../core/dates.js';
import type { Indicator, Reading } from '../methods/indicators/catalogue.js';
import type { Monitor } from '../monitor/monitor.js';
import type { HistoryDay } from '../monitor/views/history-day.js';
import type { BankDay } from '../protocol/banks.js';
import type { EventType, MonitorEvent } from '../protocol/events.js';
import type { Severity } from '../protocol/fields.js';
import type { Area, SystemDay } from '../protocol/system.js';

export interface LogHead {
  /** Names one unbroken log. It changes when events may have been lost, since their `seq` will then be reused. */
  epoch: string;
  /** The newest event; 0 before the first. */
  seq: number;
  /** The oldest event that is kept; `seq + 1` where none is. */
  oldestSeq: number;
}

/** Dates are ISO text, and both ends count. */
export interface DateRange {
  from?: string;
  to?: string;
}

export interface EventQuery extends DateRange {
  after?: number;
  before?: number;
  limit: number;
  newestFirst?: boolean;
  bank?: string;
  types?: readonly EventType[];
  severities?: readonly Severity[];
}

export interface EventLog {
  head(): Promise<LogHead>;
  readEvents(query: EventQuery): Promise<MonitorEvent[]>;
}

/** Small texts that outlive a restart, such as silences. Each write is durable and whole. */
export interface Documents {
  getDocument(name: string): Promise<string | undefined>;
  putDocument(name: string, text: string): Promise<void>;
}

export interface StoredCheckpoint {
  /** The last journal entry, and the last event, that it holds. */
  entry: number;
  seq: number;
  /** The bytes, perhaps cut into other parts than were written. They can be read again until the next checkpoint. */
  parts: Iterable<Uint8Array>;
  /** A monitor that a standby has already built from the parts. Not offered again once the journal has been read. */
  monitor?: Monitor;
}

export interface JournalEntry {
  /** Entries count from 1, without gaps. */
  entry: number;
  text: string;
}

/** The journal, the checkpoint and the event log. It has one writer. */
export interface StateStore extends EventLog, Documents {
  /** Undefined until `create` has been called. */
  readCheckpoint(): Promise<StoredCheckpoint | undefined>;
  /** Starts a log, under a new epoch, from a first checkpoint. */
  create(checkpoint: Iterable<Uint8Array>): Promise<void>;
  readJournal(afterEntry: number, limit: number): Promise<JournalEntry[]>;
  /** Durable, and all or nothing. After a failure it may have happened or not: the caller reads the store again. */
  commit(entry: JournalEntry, events: readonly MonitorEvent[]): Promise<void>;
  /** Replaces the checkpoint, and drops the journal entries that it holds. Other calls are served between its parts. */
  saveCheckpoint(checkpoint: StoredCheckpoint): Promise<void>;
  dropEventsBefore(seq: number): Promise<void>;
  close(): Promise<void>;
}

/** All that a state store holds, for a move to another. */
export interface WholeState {
  head: LogHead;
  checkpoint: StoredCheckpoint;
  journal: Iterable<JournalEntry>;
  events: AsyncIterable<MonitorEvent[]>;
  documents: Iterable<[name: string, text: string]>;
}

export interface StoredReading {
  id: string;
  day: Day;
  reading: Reading;
}

/** Rows come in order of date. */
export interface HistoryReader {
  bankHistory(id: string, range: DateRange, indicators: readonly Indicator[]): Promise<BankDay[]>;
  systemHistory(range: DateRange): Promise<SystemDay[]>;
  areaHistory(kind: Area['kind'], name: string, range: DateRange): Promise<Area[]>;
  /** Why history is behind or cannot be read; empty when all is well. */
  problems(): Promise<string[]>;
}

/** The checkpoint from which an engine takes up a log. */
export interface LogStart {
  epoch: string;
  /** The checkpoint's last event, and its last date with closes. */
  seq: number;
  date: string | null;
  simulated: boolean;
}

/** History is derived from the journal and written again after a restart, so every write must be idempotent. */
export interface HistoryStore extends HistoryReader {
  /** A date that is written again replaces the earlier one. Rejects only where the rows could not be kept at all. */
  write(days: readonly HistoryDay[], events: readonly MonitorEvent[]): Promise<void>;
  /** Whether all that was written has reached the history's own database. Only then may the journal be cut. */
  isSafe(): Promise<boolean>;
  /** Every bank's readings, in order of date and in small batches, for a refit. */
  readings(range: DateRange): AsyncIterable<StoredReading[]>;
  dropBefore(date: string): Promise<void>;
  /** Tells a store that outlives logs which log now writes to it. The journal can reproduce every later write. */
  follow?(start: LogStart): Promise<void>;
  /** For a store that writes in the background: waits while rows are getting through. Says why, if some are left. */
  settle?(): Promise<string | undefined>;
  close(): Promise<void>;
}
