import { REPORT_FIGURES } from '../../core/data.js';
import { scramble } from '../../core/random.js';
import { instrumentOf, type Input } from './inputs.js';

const asNumber = new Float64Array(1);
const asWords = new Int32Array(asNumber.buffer);
/** NaN has many bit patterns, so a number that no message can hold stands in for it. */
const MISSING = -1e300;

/** 64 bits of a message's content. Stored in checkpoints, so the mixing must never change. */
export class Fingerprint {
  high = 0x243f6a88;
  low = 0x13198a2e;

  private word(bits: number): void {
    this.high = scramble(this.high ^ bits) + this.low;
    this.low = scramble(this.low + Math.imul(bits, 0x9e3779b1)) ^ this.high;
    this.high |= 0;
  }

  number(value: number): this {
    asNumber[0] = Number.isNaN(value) ? MISSING : value + 0;
    this.word(asWords[0]);
    this.word(asWords[1]);
    return this;
  }

  text(value: string): this {
    for (let at = 0; at < value.length; at++) this.word(value.charCodeAt(at));
    this.word(-1);
    return this;
  }
}

/** `statedDay` is NaN for a report with no date, so that the same report sent on a later date is seen to be a repeat. */
export function fingerprintOf(input: Input, revision = 0, statedDay: number = input.value.day): Fingerprint {
  const print = new Fingerprint().text(input.kind).text(instrumentOf(input)).number(statedDay).number(revision);
  const { kind, value } = input;
  switch (kind) {
    case 'close':
      return print.number(value.close).number(value.volume).number(value.marketCap).number(value.bid).number(value.ask);
    case 'fx':
      return print.number(value.usdPerUnit);
    case 'split':
      return print.number(value.ratio);
    case 'report':
      for (const name of REPORT_FIGURES) print.number(value.figures[name]);
      return print.number(value.periodEnd);
  }
}
