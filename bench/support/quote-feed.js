import { setTimeout } from 'node:timers/promises';
import { formatDay, toDay } from '../../dist/core/dates.js';
import { Random } from '../../dist/core/random.js';

/** Simulated quotes that wobble around each bank's last close, on the date after the last seal. */
export class QuoteSource {
  random = new Random(1);
  count = 0;

  constructor({ date, banks }) {
    this.banks = banks.filter(({ rank }) => rank !== null).map((bank) => ({ ...bank, price: bank.close }));
    this.open(date);
  }

  open(lastSealed) {
    this.date = formatDay(toDay(lastSealed) + 1);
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

/**
 * Calls `send` with the planned time of each message, keeping to the plan however late the sender or the server runs.
 * Delays are measured from the planned time, so that a stall counts against every message that it held up.
 */
export async function sendOnSchedule(socket, perSecond, seconds, send) {
  const start = performance.now();
  for (let sent = 0; sent < perSecond * seconds;) {
    await setTimeout(1);
    const due = Math.min(perSecond * seconds, ((performance.now() - start) * perSecond) / 1000);
    socket.connection.cork();
    for (; sent < due; sent++) send(start + (1000 * sent) / perSecond, sent);
    socket.connection.uncork();
  }
}
