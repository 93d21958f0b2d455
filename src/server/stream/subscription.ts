import type { MonitorEvent } from '../../protocol/events.js';
import { shownEvent } from '../../protocol/logged.js';
import type { Page } from '../../protocol/pages.js';
import { CLOSE_CODES } from '../../protocol/socket.js';
import type { Reset, Snapshot, Subscribe } from '../../protocol/stream.js';
import type { Publisher } from '../../runtime/publisher.js';
import { Filter, type Subject } from '../../protocol/filter.js';
import { encode, type SubscriberSocket } from './subscriber-socket.js';
import { PageFilter } from './pages.js';
import { resetWarning, typoWarning } from './warnings.js';

export interface EncodedEvent {
  event: MonitorEvent;
  bytes: Buffer;
}

const PAGE = 500;
/** A run this short, such as one quote's alerts, is sent in one piece. A longer one must stop at a full queue. */
const MOST_SENT_WHOLE = 4;

/**
 * One subscriber's place in the log. While it keeps up, events are pushed to it as they come. Whenever it is behind, for
 * any reason, it pulls from the log instead: so nothing is queued for it here, and nothing is missed or sent twice.
 */
export class Subscription {
  readonly filter: Filter;
  private readonly pages: PageFilter | undefined;
  /** The last event that was sent, or passed over by the filter. */
  private position = 0;
  private isPulling = false;
  private isEnded = false;
  private isSnapshotDue = false;
  /** By bank, the newest live values that there was no room for. */
  private readonly readings = new Map<string, Buffer>();

  constructor(
    readonly request: Subscribe,
    private readonly socket: SubscriberSocket,
    private readonly publisher: Publisher,
    private readonly heartbeat: () => Buffer,
  ) {
    this.filter = new Filter(request);
    this.pages = request.pages ? new PageFilter(request) : undefined;
    this.pull(() => this.begin().then(() => this.warnOfTypos()));
  }

  end(): void {
    this.isEnded = true;
  }

  /** The events follow each other in the log. */
  offerEvents(events: readonly EncodedEvent[]): void {
    if (this.isPulling) return;
    const lastSeq = events[events.length - 1].event.seq;
    const isNext = events[0].event.seq === this.position + 1 && !this.socket.isFull;
    if (isNext && events.length <= MOST_SENT_WHOLE && !this.pages) {
      const frames = events.filter(({ event }) => this.filter.matches(event)).map(({ bytes }) => bytes);
      if (frames.length > 0) this.socket.send(frames.length === 1 ? frames[0] : Buffer.concat(frames));
      this.position = lastSeq;
    } else this.socket.together(() => this.sendWhileRoom(events));
    if (this.position < lastSeq || this.socket.isFull) this.pull();
  }

  offerReadings(readings: readonly (Subject & { bank: string; bytes: Buffer })[]): void {
    for (const reading of readings) if (this.filter.covers(reading)) this.readings.set(reading.bank, reading.bytes);
    this.pull();
  }

  offerSnapshot(): void {
    this.isSnapshotDue = true;
    this.pull();
  }

  /** A heartbeat says that all events up to its `seq` were sent, so a subscriber that is behind gets none. */
  offerHeartbeat(bytes: Buffer): void {
    if (this.isPulling || this.socket.isFull || this.position < this.publisher.status().seq) this.pull();
    else this.socket.send(bytes);
  }

  private get isActive(): boolean {
    return !this.isEnded && this.socket.isOpen;
  }

  private sendWhileRoom(events: readonly { event: MonitorEvent; bytes?: Buffer }[]): void {
    for (const { event, bytes } of events) {
      if (event.seq <= this.position) continue;
      if (event.seq > this.position + 1 || this.socket.isFull) return;
      if (this.pages) this.sendPage(this.pages.pageOf(event, this.publisher.status().epoch));
      else if (this.filter.matches(event)) this.socket.send(bytes ?? encode(shownEvent(event)));
      this.position = event.seq;
    }
  }

  private sendPage(page: Page | undefined): void {
    if (page) this.socket.send(encode(page));
  }

  /** Starts catching up from the log, unless that is under way. */
  private pull(first?: () => Promise<void>): void {
    if (this.isPulling) return;
    this.isPulling = true;
    this.catchUp(first).catch(() => {
      this.socket.cutOff('store', CLOSE_CODES.tryAgainLater, 'the event log cannot be read; resume');
    });
  }

  private async catchUp(first?: () => Promise<void>): Promise<void> {
    await first?.();
    while (this.isActive) {
      if (this.socket.isFull) await this.socket.room();
      else if (this.position < this.publisher.status().seq) await this.sendMissedEvents();
      else if (this.isSnapshotDue) await this.sendFreshSnapshot();
      else if (this.readings.size > 0) this.sendReadings();
      else {
        // A heartbeat tells a subscriber that has resumed that it has caught up.
        if (first && this.request.after) this.socket.send(this.heartbeat());
        this.isPulling = false;
        return;
      }
    }
  }

  private async begin(): Promise<void> {
    const { after } = this.request;
    if (!after) return this.startFromSnapshot();
    const { epoch, seq } = await this.publisher.log.head();
    if (after.epoch !== epoch) return this.startFromSnapshot('epoch');
    if (after.seq > seq) return this.startFromSnapshot('ahead');
    this.position = after.seq;
    // Ranks may have changed while the subscriber was away, and no event tells of that.
    if (this.request.snapshots) this.isSnapshotDue = true;
  }

  private async warnOfTypos(): Promise<void> {
    const message = await typoWarning(this.request, this.publisher);
    if (message && this.isActive) this.socket.send(encode({ type: 'warning', message }));
  }

  private async sendMissedEvents(): Promise<void> {
    const events = await this.publisher.log.readEvents({ after: this.position, limit: PAGE });
    if (!this.isActive) return;
    if (events[0]?.seq === this.position + 1) {
      return this.socket.together(() => this.sendWhileRoom(events.map((event) => ({ event }))));
    }
    const missedFrom = this.position + 1;
    await this.startFromSnapshot('too_old');
    if (this.position < missedFrom) throw new Error('The log lacks an event that the snapshot lacks too');
  }

  /** With a `reason`, the subscriber is first told why it cannot resume. */
  private async startFromSnapshot(reason?: Reset['reason']): Promise<void> {
    const snapshot = await this.publisher.snapshot();
    if (!this.isActive) return;
    if (reason) this.socket.send(encode({ type: 'reset', reason, message: resetWarning(reason) }));
    this.position = snapshot.seq;
    this.sendSnapshot(snapshot);
  }

  /** Sends the events that led to the snapshot first, so that it does not overtake them. */
  private async sendFreshSnapshot(): Promise<void> {
    this.isSnapshotDue = false;
    const snapshot = await this.publisher.snapshot();
    while (this.isActive && this.position < snapshot.seq) {
      await this.socket.room();
      await this.sendMissedEvents();
    }
    this.sendSnapshot(snapshot);
  }

  private sendSnapshot(snapshot: Snapshot): void {
    if (!this.isActive) return;
    const banks = snapshot.banks.filter(({ id, country, region }) => this.filter.covers({ bank: id, country, region }));
    this.socket.send(encode({ ...snapshot, banks }));
  }

  private sendReadings(): void {
    this.socket.together(() => {
      for (const [bank, bytes] of this.readings) {
        if (this.socket.isFull) return;
        this.socket.send(bytes);
        this.readings.delete(bank);
      }
    });
  }
}
