import { setTimeout } from 'node:timers/promises';
import { formatDay, toDay } from '../../dist/core/dates.js';
import { Random } from '../../dist/core/random.js';

/** Simulated quotes that wobble around each bank's last close, on the date after the last seal. */
export class QuoteSource {
  random = new Random(1);

  constructor({ date, banks }) {
    this.banks = banks.filter(({ rank }) => rank !== null).map((bank) => ({ ...bank, price: bank.close }));
    this.open(date);
  }

  open(lastSealed) {
    this.date = formatDay(toDay(lastSealed) + 1);
    this.count = 0;
    // At this hour it is the same date in every simulated market.
    this.time = Date.parse(`${this.date}T08:00:00Z`);
  }

  /** Each has a later time than the one before. */
  quoteOf({ id, price }) {
    const time = new Date(++this.time).toISOString();
    return `{"type":"quote","id":"${id}","time":"${time}","price":${price.toPrecision(7)}}`;
  }

  next() {
    const { id, price } = this.banks[this.count % this.banks.length];
    if (this.count++ % this.banks.length === 0) this.stamp = new Date(++this.time).toISOString();
    const wobbled = Math.round(1e4 * price * (1 + 0.004 * (this.random.uniform() - 0.5))) / 1e4;
    return `{"type":"quote","id":"${id}","time":"${this.stamp}","price":${wobbled}}`;
  }

  message(quotes) {
    return quotes === 1 ? this.next() : `[${Array.from({ length: quotes }, () => this.next())}]`;
  }
}

const MASK = [0x37, 0xfa, 0x21, 0x3d];

/** Frames ASCII messages into one buffer. At 100,000 a second, `ws` would take a whole core to send them one by one. */
function framesOf(messages) {
  const frames = Buffer.allocUnsafe(messages.reduce((bytes, text) => bytes + text.length + 8, 0));
  let at = 0;
  for (const text of messages) {
    frames[at++] = 0x81;
    frames[at++] = 0x80 | Math.min(text.length, 126);
    if (text.length >= 126) at = frames.writeUInt16BE(text.length, at);
    for (const byte of MASK) frames[at++] = byte;
    frames.latin1Write(text, at);
    for (let place = 0; place < text.length; place++) frames[at++] ^= MASK[place & 3];
  }
  return frames.subarray(0, at);
}

/**
 * Sends what `messagesAt` gives for each planned time, keeping to the plan however late the sender or the server runs.
 * Delays are measured from the planned time, so that a stall counts against every message that it held up.
 */
export async function sendOnSchedule(socket, perSecond, seconds, messagesAt) {
  const start = performance.now();
  for (let sent = 0; sent < perSecond * seconds;) {
    await setTimeout(1);
    const due = Math.min(perSecond * seconds, ((performance.now() - start) * perSecond) / 1000);
    const messages = [];
    for (; sent < due; sent++) messages.push(...messagesAt(start + (1000 * sent) / perSecond, sent));
    socket.connection.write(framesOf(messages));
  }
}
