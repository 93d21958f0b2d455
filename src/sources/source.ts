// The interface between the monitor and whatever gives it ticks. The built-in sources have no other way in.
import type { ObservableInput } from 'rxjs';
import type { IngestReply, Tick } from '../protocol/ticks.js';
import type { Clock } from './clock.js';

/** A bank, or an index in use. Until a source has described a new bank, only its id is known. */
export interface Instrument {
  id: string;
  kind: 'bank' | 'index';
  country?: string;
  currency?: string;
  timezone?: string;
  /** The id of a bank's national index. */
  index?: string;
}

/** A bank's shares outstanding on a date. They give its closes their market caps. */
export interface Shares {
  type: 'shares';
  id: string;
  date: string;
  shares: number;
}

export interface HistoryRequest {
  instrument: Instrument;
  /** Dates are YYYY-MM-DD, and both ends count. */
  from: string;
  to: string;
  /** Asks to be called again at this time, in ms since 1970, as when a close will be final. */
  askAgainAt: (time: number) => void;
}

export interface Watch {
  /** When they change, the subscription ends and another begins. */
  instruments: readonly Instrument[];
  /** The last stored close, divided by any split that is stored for a later date. */
  lastClose: (id: string) => { date: string; close: number } | undefined;
  /** By bank, the prices at which it would be downgraded or have a shock today. */
  triggers: () => Promise<Map<string, number[]>>;
  /** Says what is wrong while the source carries on, or with no argument that all is well again. */
  report: (problem?: string) => void;
  /** Aborted when the subscription ends. */
  signal: AbortSignal;
}

/** Messages that go into one commit. They are validated, so they may be anything. */
export interface Batch {
  ticks: readonly unknown[];
  /** Called once the accepted ones are on disk. */
  onStored?: (reply: IngestReply) => void;
}

export interface Source {
  /** Which table its history fills, so that it is asked only for what that table lacks. The default is `closes`. */
  gives?: 'closes' | 'rates' | 'reports';
  /** How often `serve` asks for history. The default is 60. */
  everyMinutes?: number;
  /** Returns only final data: closes as traded, in whole currency units, and splits, rates, reports or a `bank` tick. */
  history?(request: HistoryRequest): Promise<readonly (Tick | Shares)[]>;
  /** An Observable, or an async generator. If it fails or ends, it is reported and started again. */
  ticks?(watch: Watch): ObservableInput<Tick | Batch>;
  /** For `tailwatch sources check`: tries the live connection, takes nothing from it, and says what it found. */
  probe?(instruments: readonly Instrument[]): Promise<string>;
}

export interface SourceContext {
  /** Its entry in tailwatch.json, not validated. */
  options: Record<string, unknown>;
  /** The data folder, from which paths in the options count. */
  dir: string;
  clock: Clock;
  /** Aborted when the process stops, or when another engine takes over from it. */
  signal: AbortSignal;
  /** An environment variable, whose value is then masked in all that the source reports. */
  secret: (name: string) => string | undefined;
  /** A remark for the log or the terminal. Each is shown once. */
  note: (message: string) => void;
  /** Adds options to its entry in tailwatch.json, at the next write of the folder. */
  remember: (options: Record<string, unknown>) => void;
}

/** The default export of a user's module. */
export type OpenSource = (context: SourceContext) => Source | Promise<Source>;

/** The service does not know the symbol. For a bank that had closes, this counts as a halt. */
export class UnknownSymbolError extends Error {
  override readonly name: string = 'UnknownSymbolError';
}

/** No other symbol would fare better now, so the rest are left for the next try. */
export class ServiceDownError extends Error {
  override readonly name: string = 'ServiceDownError';
}
