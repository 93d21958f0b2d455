// What the rest of the market did, as evidence on one instrument.
import type { Dataset } from '../../core/data.js';
import { weekOf, type Day } from '../../core/dates.js';
import { median } from '../../core/numbers.js';
import { counted } from '../../core/text.js';
import { countUpTo, finding, type Finding, type History } from './finding.js';

const LEAST_PEERS = 2;
const LEAST_WEEKS_OFF = 3;
/** The share of its weeks that must be off. Holidays alone come nowhere near it. */
const SHARE_OF_WEEKS_OFF = 0.05;
/** Thin trading and other time zones make a bank lag its index, but not by this much more correlation. */
const BETTER_FIT = 0.3;
const LEAST_RETURNS = 60;
/** One bad print or split would otherwise decide a correlation. */
const OUTLIER = 0.15;

export class Market {
  private readonly byId: Map<string, History>;

  constructor(
    private readonly data: Dataset,
    histories: History[],
  ) {
    this.byId = new Map(histories.map((history) => [history.id, history]));
  }

  /** The log return into a date; NaN with no close on it. */
  private returnOn(id: string | undefined, date: Day): number {
    const history = this.byId.get(id ?? '');
    const at = history ? countUpTo(history.day, date) - 1 : 0;
    return history?.day[at] === date ? history.returns[at] : NaN;
  }

  /** The furthest that an index, or the median of the instrument's peers, went the way of its own move. */
  moveWith(id: string, date: Day): number {
    const { banks, settings } = this.data;
    const index = banks.find((bank) => bank.id === id)?.index;
    const peers = banks.filter((bank) => bank.id !== id && (index === undefined || bank.index === index));
    const ofPeers = peers.map((peer) => this.returnOn(peer.id, date)).filter(Number.isFinite);
    const indexes = [index, settings.indexes.sector, settings.indexes.global].filter((other) => other !== id);
    const moves = [
      ofPeers.length >= LEAST_PEERS ? median(ofPeers) : NaN,
      ...indexes.map((other) => this.returnOn(other, date)),
    ];
    const sign = Math.sign(this.returnOn(id, date));
    return sign * Math.max(0, ...moves.filter(Number.isFinite).map((move) => sign * move));
  }

  /** The correlation of a bank's returns with those of the index's next close (1), its last (-1) or its own date's (0). */
  private fit(bank: History, index: History, shift: number): number {
    let [both, own, other] = [0, 0, 0];
    for (let at = 1; at < bank.day.length; at++) {
      const place = countUpTo(index.day, bank.day[at] - Number(shift < 0)) - Number(shift <= 0);
      const [x, y] = [bank.returns[at], index.returns[place]];
      const isNear = Math.abs(index.day[place] - bank.day[at]) <= 4 * Math.abs(shift);
      if (!isNear || !(Math.max(Math.abs(x), Math.abs(y)) < OUTLIER)) continue;
      [both, own, other] = [both + x * y, own + x * x, other + y * y];
    }
    return both / Math.sqrt(own * other);
  }

  /** Midnights written in another time zone put every close a day early or late, and ruin whatever pairs it with an index. */
  datesOff(id: string, indexId: string | undefined): Finding[] {
    const [bank, index] = [this.byId.get(id), this.byId.get(indexId ?? '')];
    if (!bank || !index) return [];
    const has = ({ day }: History, date: Day): boolean => day[countUpTo(day, date) - 1] === date;
    const strays = [...bank.day].filter((date) => !has(index, date));
    const enough = Math.max(LEAST_WEEKS_OFF, SHARE_OF_WEEKS_OFF * new Set(bank.day.map(weekOf)).size);
    const sameDay = this.fit(bank, index, 0);
    return [1, -1].flatMap((shift) => {
      // A close just outside the index's week, and none at that week's other end.
      const off = strays.filter(
        (date) => has(index, date + shift) && has(index, date + 5 * shift) && !has(bank, date + 5 * shift),
      );
      const gain = this.fit(bank, index, shift) - sameDay;
      const cause = `likely its dates are a day ${shift > 0 ? 'early' : 'late'}. Import it again, with --date-zone if it has timestamps.`;
      // A market that trades from Sunday may be paired with an index that does not, and then fits it on the same day.
      if (off.length >= enough && !(gain < -BETTER_FIT)) {
        const detail = `In ${counted(off.length, 'week')} it trades a day ${shift > 0 ? 'before' : 'after'} ${index.id}: ${cause}`;
        return finding('suspect', 'dates', id, detail, off[0], off.at(-1));
      }
      const isTelling =
        bank.day.length > LEAST_RETURNS &&
        Math.abs(sameDay) < BETTER_FIT &&
        gain > BETTER_FIT + 2 / Math.sqrt(bank.day.length);
      const detail = `It moves with ${index.id}'s ${shift > 0 ? 'next' : 'previous'} close more than with the same day's: ${cause}`;
      return isTelling ? finding('warning', 'dates', id, detail) : [];
    });
  }
}
