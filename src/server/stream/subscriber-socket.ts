import type { Socket } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { CLOSE_CODES } from '../../protocol/socket.js';
import type { StreamMessage } from '../../protocol/stream.js';
import type { Limits } from '../config.js';
import { closeSocket } from '../sockets.js';

const POLL_MS = 10;
const WHOLE_TEXT_FRAME = 0x81;

/**
 * A message as its WebSocket frame (RFC 6455, 5.2), which is the same for every subscriber. `ws` would frame it again for
 * each.
 */
export function encode(message: StreamMessage): Buffer {
  const text = JSON.stringify(message);
  const length = Buffer.byteLength(text);
  const lengthBytes = length < 126 ? 0 : length < 2 ** 16 ? 2 : 8;
  const frame = Buffer.allocUnsafe(2 + lengthBytes + length);
  frame[0] = WHOLE_TEXT_FRAME;
  frame[1] = lengthBytes === 0 ? length : lengthBytes === 2 ? 126 : 127;
  if (lengthBytes === 2) frame.writeUInt16BE(length, 2);
  if (lengthBytes === 8) frame.writeBigUInt64BE(BigInt(length), 2);
  frame.write(text, 2 + lengthBytes);
  return frame;
}

/** One subscriber's WebSocket. `send` never blocks, so a caller that sends much must watch `isFull`. */
export class SubscriberSocket {
  constructor(
    private readonly socket: WebSocket,
    private readonly connection: Socket,
    private readonly limits: Limits,
    private readonly onCutOff: (cause: string) => void,
  ) {}

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  get isFull(): boolean {
    return this.socket.bufferedAmount >= this.limits.client_queue_bytes;
  }

  /** Writes whole frames past `ws`. With compression off, `ws` holds no frame back, so the two never interleave. */
  send(frames: Buffer): void {
    if (this.isOpen) this.connection.write(frames);
  }

  /** What `work` sends leaves in one write. */
  together(work: () => void): void {
    this.connection.cork();
    try {
      work();
    } finally {
      this.connection.uncork();
    }
  }

  /** Waits until there is room, or cuts off a subscriber that reads nothing for too long. */
  async room(): Promise<void> {
    let queued = Infinity;
    // Counted in polls and not by the clock, so that a stall of our own is not held against the subscriber.
    for (let idlePolls = 0; this.isOpen && this.isFull; await setTimeout(POLL_MS)) {
      idlePolls = this.socket.bufferedAmount < queued ? 0 : idlePolls + 1;
      queued = this.socket.bufferedAmount;
      if (idlePolls * POLL_MS < this.limits.client_stall_seconds * 1000) continue;
      this.cutOff(
        'slow',
        CLOSE_CODES.tryAgainLater,
        `over ${this.limits.client_queue_bytes} bytes were left unread; resume`,
      );
    }
  }

  cutOff(cause: string, code: number, reason: string): void {
    if (!this.isOpen) return;
    this.onCutOff(cause);
    closeSocket(this.socket, code, reason);
  }
}
