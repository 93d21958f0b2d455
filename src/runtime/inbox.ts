import { UnavailableError } from '../core/errors.js';
import type { Command, Message } from '../monitor/intake/messages.js';
import type { Actor } from '../protocol/audit.js';
import type { IngestReply } from '../protocol/ticks.js';
import type { DurableMonitor } from './durable-monitor.js';

interface Promised<Result> {
  resolve(result: Result): void;
  reject(error: unknown): void;
}

export interface Request extends Promised<IngestReply> {
  messages: readonly Message[];
  /** Absent where the process itself asks, as for its sources. */
  actor?: Actor | undefined;
}

/** A read of the monitor, which runs between two commits. */
export interface Read extends Promised<unknown> {
  look(durable: DurableMonitor): unknown;
}

export type Work = Request | Read;

/** Requests that the monitor takes together. */
export interface Batch {
  messages: Message[];
  requests: Request[];
  isOnlyQuotes: boolean;
  /** How many of the messages it has taken so far, and which of those it refused. */
  taken: number;
  rejected: IngestReply['rejected'];
}

export function areQuotes(messages: readonly Message[]): boolean {
  return messages.every((message) => message.type === 'quote');
}

const COMMANDS: Record<Command['type'], 0> = {
  model: 0,
  edges: 0,
  paging: 0,
  open: 0,
  rebuilt: 0,
  clock: 0,
  cutoff: 0,
};

/** The process's own commands are few, and must get through however full the inbox is. */
export const isFromFeed = ([first]: readonly Message[]): boolean => !Object.hasOwn(COMMANDS, first?.type);

/** What waits for the monitor, up to a limit. Runs of quotes merge, which is what lets them be conflated under load. */
export class Inbox {
  private batches: Batch[] = [];
  private reads: Read[] = [];
  /** The batches that wait for corrections to be applied, in order. */
  private held: Batch[] = [];
  private heldInstruments = new Set<string>();
  size = 0;

  constructor(private readonly limit: number) {}

  get isHolding(): boolean {
    return this.held.length > 0;
  }

  add(work: Work): void {
    if ('look' in work) return void this.reads.push(work);
    if (this.size >= this.limit && isFromFeed(work.messages))
      return work.reject(new UnavailableError(`${this.size} messages are waiting already; slow down`));
    const isOnlyQuotes = areQuotes(work.messages);
    let batch = this.batches.at(-1);
    if (!batch?.isOnlyQuotes || !isOnlyQuotes)
      this.batches.push((batch = { messages: [], requests: [], isOnlyQuotes, taken: 0, rejected: [] }));
    for (const message of work.messages) batch.messages.push(message);
    batch.requests.push(work);
    this.size += work.messages.length;
  }

  takeBatches(): Batch[] {
    const batches = this.batches;
    this.batches = [];
    for (const { messages } of batches) this.size -= messages.length;
    return batches;
  }

  takeReads(): Read[] {
    return this.reads.splice(0);
  }

  /** Whether a batch must wait behind the held ones. Quotes pass, unless a split, bank or quote of theirs is held. */
  isBehindHeld({ messages, isOnlyQuotes }: Batch): boolean {
    if (this.held.length === 0 || messages[0]?.type === 'rebuilt' || messages[0]?.type === 'clock') return false;
    return !isOnlyQuotes || messages.some((quote) => 'id' in quote && this.heldInstruments.has(quote.id));
  }

  hold(batch: Batch): void {
    this.held.push(batch);
    this.size += batch.messages.length;
    for (const message of batch.messages.slice(batch.taken)) {
      const isNewBasis = message.type === 'bank' || message.type === 'split' || message.type === 'quote';
      if (isNewBasis) this.heldInstruments.add(message.id);
    }
  }

  takeHeld(): Batch[] {
    const held = this.held.splice(0);
    this.heldInstruments.clear();
    for (const { messages } of held) this.size -= messages.length;
    return held;
  }
}

/** Splits the refusals of merged parts, of `counts` messages each, into a reply for each, counted from its own first. */
export function splitReply(counts: readonly number[], refusals: IngestReply['rejected']): IngestReply[] {
  let end = 0;
  let next = 0;
  return counts.map((count) => {
    const rejected: IngestReply['rejected'] = [];
    for (end += count; next < refusals.length && refusals[next].index < end; next++) {
      rejected.push({ index: refusals[next].index - (end - count), reason: refusals[next].reason });
    }
    return { accepted: count - rejected.length, rejected };
  });
}

export function answer({ requests, rejected }: Batch): void {
  const counts = requests.map(({ messages }) => messages.length);
  splitReply(counts, rejected).forEach((reply, at) => requests[at].resolve(reply));
}
