import { exhaustMap, interval, Subscription } from 'rxjs';
import type { MonitorEvent } from '../protocol/events.js';
import type { Publisher } from '../runtime/publisher.js';
import type { Lease } from '../store/redis/lease.js';
import { fencedScript } from '../store/redis/script.js';
import { Answerer } from './answerer.js';
import {
  answersChannel,
  BULLETIN_EVERY_MS,
  CHANNELS,
  type Answer,
  type Bulletin,
  type Question,
  type Request,
} from './messages.js';

const EVENTS_IN_BULLETIN = 1000;

/** Fenced, so that gateways hear one engine at a time. */
const PUBLISH = fencedScript([], `redis.call('PUBLISH', ARGV[1], ARGV[2])`);

/** The engine's side of the gateways: it tells them what happens, and answers what they cannot. */
export class Broadcaster {
  private readonly disposal = new Subscription();
  private readings: Subscription | undefined;
  private unsent: readonly MonitorEvent[] = [];
  private changes = 0;

  constructor(
    private readonly lease: Lease,
    private readonly publisher: Publisher,
  ) {}

  /** It goes on to the end of the session, so that gateways hear the engine's last events too. */
  async start(answer: (request: Request) => Promise<Answer>): Promise<void> {
    const { session } = this.lease;
    const listener = await session.connect();
    const answerer = new Answerer(answer);
    listener.on('message', (_channel: string, text: string) => void this.reply(text, answerer).catch(() => undefined));
    await session.call(() => listener.subscribe(session.address.channel(CHANNELS.questions)));

    this.disposal.add(this.publisher.events$.subscribe((events) => (this.unsent = events)));
    this.disposal.add(this.publisher.changes$.subscribe(() => (this.changes++, this.sendBulletin())));
    const beats = interval(BULLETIN_EVERY_MS);
    this.disposal.add(beats.subscribe(() => this.sendBulletin()));
    this.disposal.add(beats.pipe(exhaustMap(() => this.followDemand().catch(() => undefined))).subscribe());
    void session.ended.then(() => this.disposal.unsubscribe());
    this.sendBulletin();
  }

  private sendBulletin(): void {
    const bulletin: Bulletin = {
      status: this.publisher.status(),
      revision: `${this.lease.fence}/${this.changes}`,
      events: this.unsent.length <= EVENTS_IN_BULLETIN ? this.unsent : [],
      problems: this.publisher.problems(),
    };
    this.unsent = [];
    this.publish(CHANNELS.bulletins, bulletin);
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

  private async reply(text: string, answerer: Answerer): Promise<void> {
    const question = JSON.parse(text) as Question;
    const reply = await answerer.replyTo(question);
    if (reply) this.publish(answersChannel(question.gateway), reply);
  }

  /** A message that fails is made up for by the next bulletin, or by the gateway's own time limit. */
  private publish(channel: string, message: object): void {
    this.lease
      .run(PUBLISH, [this.lease.session.address.channel(channel), JSON.stringify(message)])
      .catch(() => undefined);
  }
}
