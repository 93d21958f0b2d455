import type { MonitorEvent } from '../../protocol/events.js';
import type { LoggedEvent } from '../../protocol/logged.js';
import { alertIdOf, claimOf, type Claim, type LedgerScheme } from './claims.js';
import { applyClaim, severityOfMarks, type Mark } from './marks.js';

/** One alert. It is a stored format. An entry is never changed, only replaced, so a reader may keep it. */
export interface Entry {
  scheme: LedgerScheme;
  subject: string;
  marks: readonly Mark[];
  /** Why the alert ended, in words, where no event says so. */
  ending?: string;
}

export interface SavedLedger {
  serial: number;
  entries: Entry[];
}

const NO_MARKS: readonly Mark[] = [];

/**
 * The order in which a batch's claims are applied. Withdrawals come last, so that receivers hear nothing of a
 * provisional mark that a confirmation has just replaced.
 */
const TURNS: Record<Claim['kind'], number> = { provisional: 0, worsen: 1, improve: 1, withdraw: 2 };

/**
 * Which alerts stand, by bank and date. Every event passes through it on its way to the log, and is stamped with what it
 * did. The rules that raise alerts read it, and so do the API, the board and every receiver.
 */
export class Ledger {
  serial = 0;
  private readonly bySchemes = new Map<LedgerScheme, Map<string, Entry>>();
  private readonly unsaved = new Map<string, Entry>();
  private knownEntries: readonly Entry[] | undefined;

  /** `marketOf` gives a bank's national index. */
  constructor(private readonly marketOf: (bank: string) => string | undefined) {}

  marksOf(scheme: LedgerScheme, subject = ''): readonly Mark[] {
    return this.bySchemes.get(scheme)?.get(subject)?.marks ?? NO_MARKS;
  }

  /** Returns the same array until something changes. It includes the entries that have only an `ending`. */
  entries(): readonly Entry[] {
    if (this.knownEntries) return this.knownEntries;
    // This runs after each alert, and `flatMap` is many times slower.
    const all: Entry[] = [];
    for (const entries of this.bySchemes.values()) for (const entry of entries.values()) all.push(entry);
    return (this.knownEntries = all);
  }

  entriesOf(scheme: LedgerScheme): Entry[] {
    return [...(this.bySchemes.get(scheme)?.values() ?? [])];
  }

  /** Applies the events of one seal, quote or correction, and stamps each with what it did to its alert. */
  stamp(events: readonly MonitorEvent[]): LoggedEvent[] {
    const stamped = events.map((event): LoggedEvent => ({ ...event, change: null }));
    const claims = events.flatMap((event, at) => {
      const claim = claimOf(event);
      return claim ? { claim, event, logged: stamped[at] } : [];
    });
    const told = new Map<string, LoggedEvent>();
    for (const { claim, event, logged } of claims.sort(
      (left, right) => TURNS[left.claim.kind] - TURNS[right.claim.kind],
    )) {
      const { scheme, subject } = claim;
      const { marks, news } = applyClaim(this.marksOf(scheme, subject), claim, event, ++this.serial);
      this.put({ scheme, subject, marks });
      if (!news || scheme === 'stale') continue;
      const alert = alertIdOf(scheme, subject);
      const earlier = told.get(alert);
      // If one close withdraws two provisional downgrades of a bank, receivers are told once.
      if (news.reason === 'withdrawn' && earlier?.change?.reason === 'withdrawn' && earlier.date === event.date)
        earlier.change = null;
      const market = scheme === 'market' ? subject : this.marketOf(subject);
      logged.change = { alert, scheme, ...news, severity: severityOfMarks(marks), market };
      told.set(alert, logged);
    }
    return stamped;
  }

  /** Sets an alert directly, without telling receivers through an event. */
  put(entry: Entry): void {
    const { scheme, subject, marks, ending } = entry;
    let entries = this.bySchemes.get(scheme);
    if (!entries) this.bySchemes.set(scheme, (entries = new Map<string, Entry>()));
    if (marks.length > 0 || ending !== undefined) entries.set(subject, entry);
    else if (!entries.delete(subject)) return;
    this.unsaved.set(alertIdOf(scheme, subject), entry);
    this.knownEntries = undefined;
  }

  /** The entries that have changed since this was last called, for the journal. */
  takeChanges(): SavedLedger {
    const entries = [...this.unsaved.values()];
    this.unsaved.clear();
    return { serial: this.serial, entries };
  }

  get hasChanges(): boolean {
    return this.unsaved.size > 0;
  }

  save(): SavedLedger {
    return { serial: this.serial, entries: [...this.entries()] };
  }

  /** Loads a whole saved ledger, or a set of changes from the journal. */
  restore({ serial, entries }: SavedLedger): void {
    this.serial = serial;
    for (const entry of entries) this.put(entry);
    this.unsaved.clear();
  }
}
