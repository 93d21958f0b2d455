import { backOff, MINUTE, SECOND } from '../clock.js';
import type { NamedSource } from '../config.js';
import type { Answer } from '../folder/update.js';
import type { Instrument } from '../source.js';

const FIRST_RETRY_MS = 10 * SECOND;
const LAST_RETRY_MS = 15 * MINUTE;
/** Requests that fall due within this time go together, so that a market's closes make one commit. */
const GATHER_MS = 2 * SECOND;

interface Entry {
  answer: Answer;
  dueAt: number;
  failures: number;
}

const keyOf = ({ name }: NamedSource, { id }: Instrument): string => `${name} ${id}`;

/** When each source is next asked for each instrument's history, and how it last fared. */
export class Schedule {
  private readonly entries = new Map<string, Entry>();

  isDue(source: NamedSource, instrument: Instrument, now: number): boolean {
    return (this.entries.get(keyOf(source, instrument))?.dueAt ?? now) <= now;
  }

  /** Whether a request is due. It waits a moment for any other that is about to be. */
  hasDue(now: number): boolean {
    const times = Array.from(this.entries.values(), ({ dueAt }) => dueAt);
    const first = Math.min(...times);
    return first <= now && (first <= now - GATHER_MS || !times.some((time) => time > now && time <= now + GATHER_MS));
  }

  /** Instruments that failed go last, so that a few bad symbols cannot use up every round. */
  inOrder(instruments: readonly Instrument[]): Instrument[] {
    const failing = new Set(this.answers().flatMap(({ failure, instrument }) => (failure ? instrument.id : [])));
    return instruments.toSorted((one, other) => Number(failing.has(one.id)) - Number(failing.has(other.id)));
  }

  /** Sets the next request: after the usual interval, or sooner after a failure or if the source asked for that. */
  record(answer: Answer, askedAt: number, now: number): void {
    const { source, instrument, failure, callsBack } = answer;
    const key = keyOf(source, instrument);
    const failures = failure ? (this.entries.get(key)?.failures ?? 0) + 1 : 0;
    const usual = now + (source.source.everyMinutes ?? 60) * MINUTE;
    const asked = failure ? [now + backOff(failures, FIRST_RETRY_MS, LAST_RETRY_MS)] : callsBack;
    this.entries.set(key, { answer, failures, dueAt: Math.min(usual, ...asked.filter((time) => time > askedAt)) });
  }

  /** Forgets the instruments that are no longer followed. */
  keepOnly(instruments: readonly Instrument[]): void {
    const ids = new Set(instruments.map(({ id }) => id));
    for (const [key, { answer }] of this.entries) if (!ids.has(answer.instrument.id)) this.entries.delete(key);
  }

  /** The latest answer for each source and instrument. */
  answers(): Answer[] {
    return Array.from(this.entries.values(), ({ answer }) => answer);
  }
}
