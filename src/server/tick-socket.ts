import type { WebSocket } from 'ws';
import { InputError, messageOf } from '../core/errors.js';
import { parseTicks } from '../files/ticks.js';
import type { Actor } from '../protocol/audit.js';
import { CLOSE_CODES } from '../protocol/socket.js';
import { BadTick, withFewRefusals, type IngestReply, type Tick } from '../protocol/ticks.js';
import { areQuotes, splitReply } from '../runtime/inbox.js';
import type { LiveMonitor } from '../runtime/live-monitor.js';
import type { Limits } from './config.js';
import { closeSocket, textOf } from './sockets.js';

/** With this much unanswered, the socket is not read: TCP then slows the sender, and our queue stays short. */
const UNANSWERED_BYTES = 2 ** 20;

/** Messages that go to the monitor as one request. */
interface Run {
  firstMessage: number;
  ticks: (Tick | BadTick)[];
  /** How many ticks each message held. */
  counts: number[];
  bytes: number;
}

function ticksOrRefusal(text: string): (Tick | BadTick)[] {
  try {
    return parseTicks(text);
  } catch (error) {
    if (error instanceof InputError) return [new BadTick(error.message)];
    throw error;
  }
}

/** One sender's WebSocket for ticks. Each message gets the reply that a POST would, in order and with its number. */
export class TickSocket {
  private run: Run = { firstMessage: 0, ticks: [], counts: [], bytes: 0 };
  private unanswered = 0;

  constructor(
    private readonly socket: WebSocket,
    private readonly live: LiveMonitor,
    private readonly actor: Actor,
    private readonly limits: Limits,
    private readonly repliesToAll: boolean,
  ) {}

  listen(): void {
    this.socket.on('message', (data) => this.receive(textOf(data)));
  }

  private get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  /** Quotes that arrive in one read of the socket go to the monitor together, as a request costs more than a quote. */
  private receive(text: string): void {
    // After a failure nothing more is taken, so that later messages cannot overtake those that must be sent again.
    if (!this.isOpen) return;
    const ticks = ticksOrRefusal(text);
    const goesAlone = !areQuotes(ticks);
    if (goesAlone) this.submit();
    for (const tick of ticks) this.run.ticks.push(tick);
    this.run.bytes += text.length + 1;
    if (this.run.counts.push(ticks.length) > 1) return;
    if (goesAlone) this.submit();
    else queueMicrotask(() => this.submit());
  }

  private submit(): void {
    const { run, socket } = this;
    if (run.counts.length === 0) return;
    this.run = { firstMessage: run.firstMessage + run.counts.length, ticks: [], counts: [], bytes: 0 };
    if ((this.unanswered += run.bytes) > UNANSWERED_BYTES) socket.pause();
    this.live.ingest(run.ticks, this.actor).then(
      ({ rejected }) => this.answer(run, rejected),
      (error: unknown) => {
        if (!this.isOpen) return;
        this.reply(run.firstMessage, { error: messageOf(error) });
        closeSocket(socket, CLOSE_CODES.tryAgainLater, 'send again from the message that failed');
        socket.resume();
      },
    );
  }

  private answer({ firstMessage, counts, bytes }: Run, rejected: IngestReply['rejected']): void {
    if (this.repliesToAll || rejected.length > 0) {
      splitReply(counts, rejected).forEach((reply, at) => {
        if (this.repliesToAll || reply.rejected.length > 0) this.reply(firstMessage + at, withFewRefusals(reply));
      });
    }
    if ((this.unanswered -= bytes) <= UNANSWERED_BYTES && this.socket.isPaused) this.socket.resume();
  }

  private reply(message: number, body: IngestReply | { error: string }): void {
    const { socket } = this;
    if (socket.bufferedAmount < this.limits.client_queue_bytes) socket.send(JSON.stringify({ ...body, message }));
    else if (this.isOpen) closeSocket(socket, CLOSE_CODES.refused, 'the replies were left unread');
  }
}
