import type { Notice, ReceiverStatus } from '../protocol/notices.js';
import type { Channel } from './channels/channel.js';
import { openChannel } from './channels/open.js';
import type { NoticeReceiverConfig } from './config.js';
import { Attempts } from './attempts.js';
import type { Receiver, ReceiverContext } from './receiver.js';
import { Outbox, type SavedOutbox } from './rules/outbox.js';
import { NoticeDelivery } from './rules/delivery.js';
import { resume, Stored, type Cursor } from './stored.js';

const EVENTS_PER_READ = 1000;
const SAVE_EVERY_MS = 1000;

/** Any receiver but Alertmanager. A notice is stored until it is delivered, so a crash may repeat but not lose it. */
export class NoticeReceiver implements Receiver {
  private readonly attempts: Attempts;
  private readonly channel: Channel;
  private readonly stored: Stored<{ cursor: Cursor; outbox: SavedOutbox }>;
  private outbox: Outbox;
  private cursor: Cursor = { epoch: '', seq: 0, id: null };
  private savedSeq = 0;
  private savedAt = 0;
  private delivery: NoticeDelivery | undefined;

  constructor(
    private readonly config: NoticeReceiverConfig,
    private readonly context: ReceiverContext,
  ) {
    this.attempts = new Attempts(config, context);
    this.channel = openChannel(config, context, context.log);
    this.stored = new Stored(context.log, `receiver:${config.name}`);
    this.outbox = new Outbox(config);
  }

  async load(): Promise<void> {
    const { log, logger } = this.context;
    const saved = await this.stored.read();
    this.outbox = new Outbox(this.config, saved?.outbox);
    this.cursor = await resume(log, saved?.cursor);
    const dropped = (await log.head()).oldestSeq - 1 - this.cursor.seq;
    if (dropped > 0) {
      logger.warn(
        { receiver: this.config.name, dropped },
        'retention dropped events while a receiver was not configured',
      );
    }
    await this.save();
  }

  hold(): number {
    return this.savedSeq;
  }

  status(): ReceiverStatus {
    const { name, type } = this.config;
    const { waiting, inFlight, refused, refusedLately } = this.outbox.state;
    const unread = Math.max(0, this.context.controls.list.ledger.seq - this.cursor.seq);
    const givenUp = refusedLately > 0 ? `it refused notices, and ${refusedLately} had to be given up` : null;
    const backlog = unread + waiting.length + (inFlight?.items.length ?? 0);
    return { name, type, problem: this.attempts.problem ?? givenUp, backlog, refused };
  }

  async work(): Promise<number> {
    const { now, simulated, publicUrl } = this.context;
    const { outbox, attempts } = this;
    if (attempts.readyAt > now()) return attempts.readyAt - now();
    if (!outbox.state.inFlight) {
      if (!(await this.read()) && !outbox.isFull) return 0;
      outbox.dispatch(now(), simulated, publicUrl);
    }
    const notice = outbox.state.inFlight;
    // With no notice to send, the cursor is saved lazily: a restart would only read the same events again.
    if (notice || (this.cursor.seq > this.savedSeq && now() - this.savedAt >= SAVE_EVERY_MS)) await this.save();
    if (!notice) return outbox.dueAt(now()) - now();
    await this.send(notice);
    await this.save();
    return 0;
  }

  private async save(): Promise<void> {
    const { cursor } = this;
    await this.stored.write({ cursor, outbox: this.outbox.save() });
    this.savedSeq = cursor.seq;
    this.savedAt = this.context.now();
  }

  /** Reads the next events into the outbox. True once it has caught up with the ledger. */
  private async read(): Promise<boolean> {
    const { log, controls, now } = this.context;
    const { list } = controls;
    const { seq } = list.ledger;
    if (this.outbox.isFull) return false;
    if (this.cursor.seq < seq) {
      const events = await log.readEvents({ after: this.cursor.seq, before: seq + 1, limit: EVENTS_PER_READ });
      this.outbox.take(events, controls.list.silences, now());
      const last = events.at(-1);
      this.cursor = { ...this.cursor, seq: last?.seq ?? seq, id: last?.id ?? null };
    }
    if (this.cursor.seq === seq) this.outbox.review(list, now());
    return this.cursor.seq >= seq;
  }

  /** One attempt, on the notice or on the next of its parts. */
  private async send(whole: Notice): Promise<void> {
    const { config, attempts, outbox } = this;
    const { now, logger, publicUrl } = this.context;
    const delivery = (this.delivery ??= new NoticeDelivery(whole, publicUrl));
    const notice = delivery.next ?? whole;
    const verdict = await attempts.make(() => this.channel(notice), delivery.canShrink);
    if (delivery.take(verdict, attempts.problem ?? '')) attempts.reset();
    if (delivery.next) return;
    this.delivery = undefined;
    if (delivery.hasDelivered) outbox.delivered();
    for (const { notice: part, problem } of delivery.givenUp) {
      const refused = outbox.giveUp(part, problem, now());
      logger.error({ receiver: config.name, notice: refused }, 'a receiver keeps refusing a notice, which is given up');
    }
  }
}
