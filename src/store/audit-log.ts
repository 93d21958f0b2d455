import type { Logger } from 'pino';
import type { Actor, AuditEntry } from '../protocol/audit.js';
import type { Documents } from './contracts.js';

const ENTRIES_PER_PAGE = 100;
const LAST_PAGE = 'audit';
const pageName = (page: number): string => `audit/${page}`;
const pageOf = (seq: number): number => Math.floor((seq - 1) / ENTRIES_PER_PAGE);

export type AuditedChange = Pick<AuditEntry, 'action' | 'subject' | 'summary'> & { by?: string | null | undefined };

/** Who changed what, never pruned. Stored as documents of 100 entries each, so backups and migrations carry it. */
export class AuditLog {
  private saving: Promise<void> = Promise.resolve();
  private savedSeq: number;

  private constructor(
    private readonly documents: Documents,
    /** The last page, and any entry that could not be stored yet. */
    private recent: AuditEntry[],
    private readonly logger: Logger,
  ) {
    this.savedSeq = this.seq;
  }

  static async open(documents: Documents, logger: Logger): Promise<AuditLog> {
    return new AuditLog(documents, await entriesIn(documents, LAST_PAGE), logger);
  }

  private get seq(): number {
    return this.recent.at(-1)?.seq ?? 0;
  }

  /** Never rejects, since the change is already made. A failed write is logged, and tried again with the next entry. */
  record({ who, from }: Actor, changes: AuditedChange | readonly AuditedChange[]): Promise<void> {
    const time = new Date().toISOString();
    for (const { action, subject, summary, by = null } of [changes].flat()) {
      const entry = { seq: this.seq + 1, time, who, from, by, action, subject, summary };
      this.recent.push(entry);
      this.logger.info({ audit: entry }, 'a change was made');
    }
    return (this.saving = this.saving
      .then(() => this.save())
      .catch((error: unknown) => this.logger.error({ err: error }, 'the audit log could not be stored')));
  }

  /** Resolves once all that was recorded is stored, or could not be. */
  settled(): Promise<void> {
    return this.saving;
  }

  /** The newest first. */
  async read(limit: number, before = Infinity): Promise<AuditEntry[]> {
    let entries = this.recent.filter(({ seq }) => seq < before);
    const firstStored = pageOf(Math.min(this.recent.at(0)?.seq ?? 1, before) - 1);
    for (let page = firstStored; page >= 0 && entries.length < limit; page--) {
      entries = [...(await entriesIn(this.documents, pageName(page))).filter(({ seq }) => seq < before), ...entries];
    }
    return entries.slice(-limit).reverse();
  }

  private async save(): Promise<void> {
    while (this.savedSeq < this.seq) {
      const page = this.recent.slice(0, ENTRIES_PER_PAGE);
      const { seq } = page[page.length - 1];
      if (seq > this.savedSeq) await this.documents.putDocument(LAST_PAGE, JSON.stringify(page));
      this.savedSeq = seq;
      if (this.recent.length <= ENTRIES_PER_PAGE || page.length < ENTRIES_PER_PAGE) continue;
      await this.documents.putDocument(pageName(pageOf(seq)), JSON.stringify(page));
      this.recent = this.recent.slice(ENTRIES_PER_PAGE);
    }
  }
}

async function entriesIn(documents: Documents, name: string): Promise<AuditEntry[]> {
  return JSON.parse((await documents.getDocument(name)) ?? '[]') as AuditEntry[];
}
