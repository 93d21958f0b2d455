// What the rest of the market did, as evidence on one instrument.
import type { Dataset } from '../../core/data.js';
import { weekOf, type Day } from '../../core/dates.js';
import { median } from '../../core/numbers.js';
import { counted } from '../../core/text.js';
import { countUpTo, suspect, warning, type Finding, type Histories, type History } from './finding.js';

const LEAST_PEERS = 2;
/** A bank's dates are a day off only if this many of its weeks show it, and this share. Holidays alone do not. */
const LEAST_WEEKS_OFF = 3;
const SHARE_OF_WEEKS_OFF = 0.05;
/** Thin trading and other time zones make a bank lag its index, but not by this much more correlation. */
const BETTER_FIT = 0.3;
const LEAST_RETURNS = 60;
/** One bad print or split would otherwise decide a correlation. */
const OUTLIER = 0.15;

const hasClose = ({ day }: History, date: Day): boolean => day[countUpTo(day, date) - 1] === date;

/** The log return into a date; NaN with no close on it. */
const returnOn = (history: History | undefined, date: Day): number =>
  history && hasClose(history, date) ? history.returns[countUpTo(history.day, date) - 1] : NaN;

/** The size of the furthest move that an index, or the median of its peers, made the same way as an instrument. */
export function marketMove({ banks, settings }: Dataset, histories: Histories, own: History, date: Day): number {
  const index = own.bank?.index;
  const moveOf = (id?: string): number => (id === own.id ? NaN : returnOn(histories.get(id), date));
  const peers = banks.filter((bank) => index === undefined || bank.index === index);
  const ofPeers = peers.map((peer) => moveOf(peer.id)).filter(Number.isFinite);
  const moves = [index, settings.indexes.sector, settings.indexes.global].map(moveOf).filter(Number.isFinite);
  if (ofPeers.length >= LEAST_PEERS) moves.push(median(ofPeers));
  return Math.max(0, ...moves.map((move) => Math.sign(returnOn(own, date)) * move));
}

/** The correlation of a bank's returns with those of the index's next close (1), its last (-1) or its own date's (0). */
function fit(bank: History, index: History, shift: number): number {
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
export function datesOff(bank: History, index: History): Finding[] {
  const strays = [...bank.day].filter((date) => !hasClose(index, date));
  const enough = Math.max(LEAST_WEEKS_OFF, SHARE_OF_WEEKS_OFF * new Set(bank.day.map(weekOf)).size);
  const sameDay = fit(bank, index, 0);
  return [1, -1].flatMap((shift) => {
    // A close just outside the index's week, and none at that week's other end.
    const off = strays.filter(
      (date) => hasClose(index, date + shift) && hasClose(index, date + 5 * shift) && !hasClose(bank, date + 5 * shift),
    );
    const gain = fit(bank, index, shift) - sameDay;
    const cause = `likely its dates are a day ${shift > 0 ? 'early' : 'late'}. Import it again, with --date-zone if it has timestamps.`;
    // A market that trades from Sunday may be paired with an index that does not, and then fits it on the same day.
    if (off.length >= enough && !(gain < -BETTER_FIT)) {
      const detail = `In ${counted(off.length, 'week')} it trades a day ${shift > 0 ? 'before' : 'after'} ${index.id}: ${cause}`;
      return suspect('dates', bank.id, detail, off[0], off.at(-1));
    }
    const isTelling =
      bank.day.length > LEAST_RETURNS &&
      Math.abs(sameDay) < BETTER_FIT &&
      gain > BETTER_FIT + 2 / Math.sqrt(bank.day.length);
    const detail = `It moves with ${index.id}'s ${shift > 0 ? 'next' : 'previous'} close more than with the same day's: ${cause}`;
    return isTelling ? warning('dates', bank.id, detail) : [];
  });
}
