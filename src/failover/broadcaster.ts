import { exhaustMap, interval, Subscription } from 'rxjs';
import type { MonitorEvent } from '../protocol/events.js';
import type { Publisher } from '../runtime/publisher.js';
import type { Lease } from '../store/redis/lease.js';
import { fencedScript } from '../store/redis/script.js';
import { QuestionHandler } from './question-handler.js';
import {
  answersChannel,
  UPDATE_EVERY_MS,
  CHANNELS,
  type Answer,
  type EngineUpdate,
  type Question,
  type Request,
} from './messages.js';

const EVENTS_IN_UPDATE = 1000;

/** Fenced, so that gateways hear one engine at a time. */
const PUBLISH = fencedScript([], `redis.call('PUBLISH', ARGV[1], ARGV[2])`);

/** Publishes the active engine's updates and live values to the gateways, and answers their questions. */
export class Broadcaster {
  private readonly disposal = new Subscription();
  private readings: Subscription | undefined;
  private unsent: readonly MonitorEvent[] = [];
  private changes = 0;

  constructor(
    private readonly lease: Lease,
    private readonly publisher: Publisher,
  ) {}

  /** Runs until the session ends, so that gateways hear the events of the engine's shutdown too. */
  async start(answer: (request: Request) => Promise<Answer>): Promise<void> {
    const { session } = this.lease;
    const listener = await session.connect();
    const handler = new QuestionHandler(answer);
    listener.on('message', (_channel: string, text: string) => void this.reply(text, handler).catch(() => undefined));
    await session.call(() => listener.subscribe(session.address.channel(CHANNELS.questions)));

    this.disposal.add(this.publisher.events$.subscribe((events) => (this.unsent = events)));
    this.disposal.add(this.publisher.changes$.subscribe(() => (this.changes++, this.sendUpdate())));
    const beats = interval(UPDATE_EVERY_MS);
    this.disposal.add(beats.subscribe(() => this.sendUpdate()));
    this.disposal.add(beats.pipe(exhaustMap(() => this.followDemand().catch(() => undefined))).subscribe());
    void session.ended.then(() => this.disposal.unsubscribe());
    this.sendUpdate();
  }

  private sendUpdate(): void {
    const update: EngineUpdate = {
      status: this.publisher.status(),
      revision: `${this.lease.fence}/${this.changes}`,
      events: this.unsent.length <= EVENTS_IN_UPDATE ? this.unsent : [],
      problems: this.publisher.problems(),
    };
    this.unsent = [];
    this.publish(CHANNELS.updates, update);
  }

  /** Live values cost work, so they are sent only while a gateway listens for them. */
  private async followDemand(): Promise<void> {
    const { session } = this.lease;
    const [, listeners] = await session.call((redis) =>
      redis.pubsub('NUMSUB', session.address.channel(CHANNELS.readings)),
    );
    if (listeners === 0) {
      this.readings?.unsubscribe();
      this.readings = undefined;
    } else if (!this.readings) {
      this.readings = this.publisher.readings$.subscribe((readings) => this.publish(CHANNELS.readings, readings));
      this.disposal.add(this.readings);
    }
  }

  private async reply(text: string, handler: QuestionHandler): Promise<void> {
    const question = JSON.parse(text) as Question;
    const reply = await handler.replyTo(question);
    if (reply) this.publish(answersChannel(question.gateway), reply);
  }

  /** Failures are ignored: the next update covers a lost one, and a gateway times out on a lost answer. */
  private publish(channel: string, message: object): void {
    this.lease
      .run(PUBLISH, [this.lease.session.address.channel(channel), JSON.stringify(message)])
      .catch(() => undefined);
  }
}
