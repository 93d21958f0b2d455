import { auditTime, interval, Subscription as Disposal } from 'rxjs';
import type { LiveReading } from '../../protocol/banks.js';
import { shownEvent } from '../../protocol/logged.js';
import type { Subscribe } from '../../protocol/stream.js';
import type { Publisher } from '../../runtime/publisher.js';
import type { Subject } from '../../protocol/filter.js';
import { encode, type SubscriberSocket } from './subscriber-socket.js';
import { Subscription } from './subscription.js';

const SNAPSHOT_GAP_MS = 250;

/** Sends each subscriber its share of what is published. */
export class Hub {
  readonly subscriptions = new Set<Subscription>();
  private readonly disposal = new Disposal();
  private liveReadings: Disposal | undefined;
  private readers = 0;
  /** Where each bank is, for filtering live values. Undefined after a change, until it is next needed. */
  private places: Map<string, Subject> | undefined;

  constructor(
    private readonly publisher: Publisher,
    private readonly heartbeatMs: number,
  ) {
    const toAll = (offer: (subscription: Subscription) => void): void => this.subscriptions.forEach(offer);
    this.disposal.add(
      publisher.events$.subscribe((events) => {
        if (this.subscriptions.size === 0) return;
        const encoded = events.map((event) => ({ event, bytes: encode(shownEvent(event)) }));
        toAll((subscription) => subscription.offerEvents(encoded));
      }),
    );
    this.disposal.add(
      publisher.changes$.pipe(auditTime(SNAPSHOT_GAP_MS)).subscribe(() => {
        this.places = undefined;
        toAll((subscription) => subscription.request.snapshots && subscription.offerSnapshot());
      }),
    );
    this.disposal.add(
      interval(heartbeatMs).subscribe(() => {
        const heartbeat = this.heartbeat();
        toAll((subscription) => subscription.offerHeartbeat(heartbeat));
      }),
    );
  }

  /** Returns a function that ends the subscription. */
  subscribe(request: Subscribe, socket: SubscriberSocket): () => void {
    const subscription = new Subscription(request, socket, this.publisher, () => this.heartbeat());
    this.subscriptions.add(subscription);
    if (request.readings && ++this.readers === 1) {
      // Live values are a convenience: while the banks cannot be looked up they are skipped.
      this.liveReadings = this.publisher.readings$.subscribe(
        (readings) => void this.offerReadings(readings).catch(() => {}),
      );
    }
    return () => {
      if (!this.subscriptions.delete(subscription)) return;
      subscription.end();
      if (request.readings && --this.readers === 0) this.liveReadings?.unsubscribe();
    };
  }

  close(): void {
    this.disposal.unsubscribe();
    this.liveReadings?.unsubscribe();
  }

  private async offerReadings(readings: readonly LiveReading[]): Promise<void> {
    const places = (this.places ??= new Map((await this.publisher.snapshot()).banks.map((bank) => [bank.id, bank])));
    const encoded = readings.map((reading) => {
      const place = places.get(reading.bank);
      return { bank: reading.bank, country: place?.country, region: place?.region, bytes: encode(reading) };
    });
    for (const subscription of this.subscriptions)
      if (subscription.request.readings) subscription.offerReadings(encoded);
  }

  private heartbeat(): Buffer {
    const time = new Date().toISOString();
    return encode({ type: 'heartbeat', ...this.publisher.status(), time, interval_ms: this.heartbeatMs });
  }
}
