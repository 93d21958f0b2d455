import { randomUUID } from 'node:crypto';
import { Turns } from '../core/turns.js';
import type { Acknowledgement, Alert, Silence, SilenceRequest } from '../protocol/alerts.js';
import type { LiveMonitor } from '../runtime/live-monitor.js';
import { readOlderList } from '../runtime/older-alerts.js';
import { AlertList, type Acknowledgements, type ListedAlert } from './alert-list.js';
import { isOver, silenceFrom, withSilence } from './rules/silences.js';
import { Stored } from './stored.js';

/** Keeps the acknowledgements and the silences. A change counts once it is stored. */
export class AlertControls {
  private acknowledgements: Acknowledgements = {};
  private allSilences: readonly Silence[] = [];
  private knownList: AlertList | undefined;
  private readonly turns = new Turns();
  private readonly storedAcknowledgements: Stored<Acknowledgements>;
  private readonly storedSilences: Stored<readonly Silence[]>;

  constructor(
    private readonly live: Pick<LiveMonitor, 'log' | 'ledger'>,
    private readonly now: () => number,
  ) {
    this.storedAcknowledgements = new Stored(live.log, 'acknowledgements');
    this.storedSilences = new Stored(live.log, 'silences');
  }

  async load(): Promise<void> {
    this.allSilences = (await this.storedSilences.read()) ?? [];
    await this.commitAcknowledgements(
      (await this.storedAcknowledgements.read()) ?? (await this.olderAcknowledgements()),
    );
  }

  /** Returns the same object until something changes, so that callers can compare by identity. */
  get list(): AlertList {
    const { acknowledgements, allSilences, knownList } = this;
    const { ledger } = this.live;
    const isCurrent =
      knownList?.ledger === ledger &&
      knownList.acknowledgements === acknowledgements &&
      knownList.silences === allSilences;
    return isCurrent ? knownList : (this.knownList = new AlertList(ledger, acknowledgements, allSilences));
  }

  alerts(): ListedAlert[] {
    return this.list.all(this.now());
  }

  /** Acknowledges an alert, or with null takes that back. Resolves to undefined if no such alert stands. */
  acknowledge(id: string, given: Omit<Acknowledgement, 'at'> | null): Promise<Alert | undefined> {
    return this.turns.take(async () => {
      const { list } = this;
      const alert = list.find(id);
      if (!alert) return undefined;
      const others = Object.entries(this.acknowledgements).filter(([other]) => other !== id && list.stands(other));
      const added = given && { [id]: { ...given, at: new Date(this.now()).toISOString(), serial: alert.serial } };
      await this.commitAcknowledgements({ ...Object.fromEntries(others), ...added });
      return this.list.listed(alert, this.now());
    });
  }

  silences(): Silence[] {
    return this.allSilences.filter((silence) => !isOver(silence, this.now()));
  }

  addSilence(request: SilenceRequest): Promise<Silence> {
    return this.turns.take(async () => {
      const silence = silenceFrom(request, randomUUID(), this.now());
      await this.commitSilences(withSilence(this.allSilences, silence, this.now()));
      return silence;
    });
  }

  /** Ends a silence now. Resolves to false if it is unknown or already over. */
  endSilence(id: string): Promise<boolean> {
    return this.turns.take(async () => {
      if (!this.silences().some((silence) => silence.id === id)) return false;
      const ends_at = new Date(this.now()).toISOString();
      await this.commitSilences(this.allSilences.map((each) => (each.id === id ? { ...each, ends_at } : each)));
      return true;
    });
  }

  /** The first release stored acknowledgements inside its list of alerts. */
  private async olderAcknowledgements(): Promise<Acknowledgements> {
    const acknowledgements: Acknowledgements = {};
    for (const { id, acknowledged, origin } of (await readOlderList(this.live.log))?.alerts ?? []) {
      const alert = this.list.find(id);
      if (acknowledged && alert?.since === origin.since)
        acknowledgements[id] = { ...acknowledged, serial: alert.serial };
    }
    return acknowledgements;
  }

  private async commitAcknowledgements(acknowledgements: Acknowledgements): Promise<void> {
    await this.storedAcknowledgements.write(acknowledgements);
    this.acknowledgements = acknowledgements;
  }

  private async commitSilences(silences: readonly Silence[]): Promise<void> {
    await this.storedSilences.write(silences);
    this.allSilences = silences;
  }
}
