// The notifier's documents, and its places in the event log.
import type { Documents, EventLog } from '../store/contracts.js';

/** One JSON document in the state store. */
export class Stored<Value> {
  private readonly name: string;
  private lastText: string | undefined;

  constructor(
    private readonly documents: Documents,
    name: string,
  ) {
    this.name = `notify:${name}`;
  }

  async read(): Promise<Value | undefined> {
    this.lastText = await this.documents.getDocument(this.name);
    return this.lastText === undefined ? undefined : (JSON.parse(this.lastText) as Value);
  }

  /** Costs no write where nothing has changed. */
  async write(value: Value): Promise<void> {
    const text = JSON.stringify(value);
    if (text === this.lastText) return;
    // A write that fails may have gone through.
    this.lastText = undefined;
    await this.documents.putDocument(this.name, text);
    this.lastText = text;
  }
}

/** The last event that a receiver has read. After a new epoch, `id` shows whether the log still has that event. */
export interface Cursor {
  epoch: string;
  seq: number;
  id: string | null;
}

async function cursorAt(log: EventLog, epoch: string, seq: number): Promise<Cursor> {
  const events = await log.readEvents({ after: seq - 1, before: seq + 1, limit: 1 });
  return { epoch, seq, id: events.at(0)?.id ?? null };
}

/** Where a receiver goes on reading: at its saved cursor if this log has that event, or else at the log's end. */
export async function resume(log: EventLog, saved: Cursor | undefined): Promise<Cursor> {
  const { epoch, seq } = await log.head();
  if (saved && saved.seq <= seq) {
    const here = await cursorAt(log, epoch, saved.seq);
    if (saved.epoch === epoch || saved.id === here.id) return here;
  }
  return cursorAt(log, epoch, seq);
}
