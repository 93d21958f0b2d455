import { compareText } from '../core/text.js';
import { alertIdOf } from '../monitor/alerts/claims.js';
import type { Entry } from '../monitor/alerts/ledger.js';
import { severityOfMarks } from '../monitor/alerts/marks.js';
import { standingAlert, type StandingAlert } from '../monitor/views/alerts.js';
import type { Acknowledgement, Alert, Silence } from '../protocol/alerts.js';
import { subjectOf } from '../protocol/phrases.js';
import { gravityOf } from '../protocol/severity.js';
import type { LedgerView } from '../runtime/live-monitor.js';
import { isSilenced, topicOfAlert } from './rules/matching.js';

/** A stored format, by alert id. `serial` is the alert's serial number at the time of the acknowledgement. */
export type Acknowledgements = Record<string, Acknowledgement & { serial: number }>;

export type ListedAlert = Alert & StandingAlert;

/** The ledger's alerts with their acknowledgements and silences. Immutable: any change makes a new list. */
export class AlertList {
  private knownEntries: Map<string, Entry> | undefined;

  constructor(
    readonly ledger: LedgerView,
    readonly acknowledgements: Acknowledgements,
    readonly silences: readonly Silence[],
  ) {}

  stands(id: string): boolean {
    return severityOfMarks(this.entryOf(id)?.marks ?? []) !== 'info';
  }

  find(id: string): StandingAlert | undefined {
    const entry = this.entryOf(id);
    return entry && standingAlert(entry, this.ledger.banks);
  }

  /** An acknowledgement ends when the alert gets worse, or resolves and comes back. */
  acknowledgementOf({ id, serial }: StandingAlert): Acknowledgement | null {
    const given = Object.hasOwn(this.acknowledgements, id) ? this.acknowledgements[id] : undefined;
    return given && given.serial >= serial ? { by: given.by, at: given.at, comment: given.comment } : null;
  }

  listed(alert: StandingAlert, now: number): ListedAlert {
    return {
      ...alert,
      acknowledged: this.acknowledgementOf(alert),
      silenced: isSilenced(this.silences, topicOfAlert(alert), now),
    };
  }

  /** The gravest first, then the newest. */
  all(now: number): ListedAlert[] {
    const { entries, banks } = this.ledger;
    const standing = entries.flatMap((entry) => standingAlert(entry, banks) ?? []);
    return standing
      .map((alert) => this.listed(alert, now))
      .sort(
        (left, right) =>
          gravityOf(right.severity) - gravityOf(left.severity) ||
          compareText(right.since, left.since) ||
          compareText(left.id, right.id),
      );
  }

  /** The sentence for an alert that ended without an event, as when its bank was dropped. */
  endingOf(id: string): { bank: string | null; summary: string } {
    const entry = this.entryOf(id);
    const subject = id.slice(id.indexOf(':') + 1);
    const bank = id.startsWith('market:') ? undefined : this.ledger.banks.get(subject);
    const name = bank
      ? subjectOf({ bank: bank.id, name: bank.name })
      : entry?.scheme === 'market'
        ? `The market (${subject})`
        : 'The model';
    return {
      bank: bank?.id ?? null,
      summary: entry?.ending ? `${name} ${entry.ending}` : `The alert ${id} no longer stands`,
    };
  }

  private entryOf(id: string): Entry | undefined {
    this.knownEntries ??= new Map(this.ledger.entries.map((entry) => [alertIdOf(entry.scheme, entry.subject), entry]));
    return this.knownEntries.get(id);
  }
}
