import type { Observable } from 'rxjs';
import type { LiveReading } from '../protocol/banks.js';
import type { LoggedEvent } from '../protocol/logged.js';
import type { Snapshot } from '../protocol/stream.js';
import type { Status } from '../protocol/system.js';
import type { EventLog, HistoryReader } from '../store/contracts.js';

/** What subscribers are served from. The live monitor is one, and a gateway is another, which follows it through Redis. */
export interface Publisher {
  /** Its `seq` is that of the last event on `events$`. */
  status(): Status;
  /** The banks as of its own `seq`, which may be older than the log's newest. */
  snapshot(): Promise<Snapshot>;
  /** Events that are in the log, in order. */
  readonly events$: Observable<readonly LoggedEvent[]>;
  /** Fires when a new snapshot would differ from the last. */
  readonly changes$: Observable<void>;
  /** Conflated, and worked out only while it has a subscriber. */
  readonly readings$: Observable<readonly LiveReading[]>;
  readonly log: EventLog;
  readonly history: HistoryReader;
  /** Why it cannot do its job now; empty when it is ready. */
  problems(): string[];
}
