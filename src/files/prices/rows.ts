import { emptyPrices, type PriceTable } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { countWhile } from '../../core/search.js';
import { compareText, counted } from '../../core/text.js';
import { LineTally } from '../line-tally.js';

/** The figures of a row, in the order in which `add` takes them. */
export const FIGURES = ['close', 'volume', 'marketCap', 'bid', 'ask'] as const;
const COLUMNS = [...FIGURES, 'change'] as const;
export const CHANGE = COLUMNS.indexOf('change');
export const PRICE_FIGURES = (['close', 'bid', 'ask'] as const).map((name) => COLUMNS.indexOf(name));

/** `change` is the return that the file itself states for a row, as a fraction or in percent. */
export type ReadPrices = PriceTable & { change: Float64Array };

export function idsWithCloses({ ids, instrument, close }: PriceTable): string[] {
  const places = new Set<number>();
  close.forEach((value, row) => value > 0 && places.add(instrument[row]));
  return ids.filter((_, place) => places.has(place));
}

const BLOCK_BITS = 14;
const BLOCK_ROWS = 2 ** BLOCK_BITS;
const [INSTRUMENT, DAY, LINE, RANK] = [0, 1, 2, 3];
const KEYS = 4;

/** A stable counting sort, so that time grows only in line with the rows. */
function sortedBy(order: Int32Array, keys: Int32Array): Int32Array {
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < keys.length; row++) {
    if (keys[row] < least) least = keys[row];
    if (keys[row] > most) most = keys[row];
  }
  const next = new Int32Array(Math.max(most - least + 2, 0));
  for (let row = 0; row < keys.length; row++) next[keys[row] - least + 1]++;
  for (let at = 1; at < next.length; at++) next[at] += next[at - 1];
  const sorted = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) sorted[next[keys[order[at]] - least]++] = order[at];
  return sorted;
}

/** For each id, its rows in order of date. */
export function rowsByInstrument({ ids, instrument }: PriceTable): Int32Array[] {
  const inOrder = instrument.map((_, row) => row);
  const rows = sortedBy(inOrder, instrument);
  const startOf = (place: number): number => countWhile(rows.length, (at) => instrument[rows[at]] < place);
  return ids.map((_, place) => rows.subarray(startOf(place), startOf(place + 1)));
}

export interface SortedRows {
  prices: ReadPrices;
  /** The rows that gave other values for a date and id than an earlier row. */
  conflicts: LineTally;
  /** The two of them whose closes differ most, and by what share. */
  worst?: { id: string; day: Day; lines: number[]; closes: number[]; share: number };
}

export function describeConflicts({ count, first }: LineTally): string {
  return `${counted(count, 'conflicting duplicate')} (first ${first}). The last row for a date and id wins.`;
}

/** Gathers rows in any order. They lie in blocks of typed arrays, so that growing copies nothing. */
export class PriceRows {
  private readonly instruments = new Map<string, number>();
  private readonly keys: Int32Array[] = [];
  private readonly figures: Float64Array[] = [];
  private length = 0;

  instrumentOf(id: string): number {
    return this.instruments.get(id) ?? this.instruments.set(id, this.instruments.size).size - 1;
  }

  /** Of rows for one date and instrument, one of a lower rank wins with no conflict. */
  add(instrument: number, day: Day, line: number, values: ArrayLike<number>, rank = 0): void {
    const at = this.length++ % BLOCK_ROWS;
    if (at === 0) {
      this.keys.push(new Int32Array(BLOCK_ROWS * KEYS));
      this.figures.push(new Float64Array(BLOCK_ROWS * COLUMNS.length));
    }
    const keys = this.keys[this.keys.length - 1];
    const figures = this.figures[this.figures.length - 1];
    keys[at * KEYS + INSTRUMENT] = instrument;
    keys[at * KEYS + DAY] = day;
    keys[at * KEYS + LINE] = line;
    keys[at * KEYS + RANK] = rank;
    for (let figure = 0; figure < COLUMNS.length; figure++)
      figures[at * COLUMNS.length + figure] = values[figure] ?? NaN;
  }

  private key(row: number, which: number): number {
    return this.keys[row >> BLOCK_BITS][(row & (BLOCK_ROWS - 1)) * KEYS + which];
  }

  private figure(row: number, which: number): number {
    return this.figures[row >> BLOCK_BITS][(row & (BLOCK_ROWS - 1)) * COLUMNS.length + which];
  }

  /** Whether `later` says something else than `earlier`. With `fill`, its gaps first take the earlier values. */
  private overrides(later: number, earlier: number, fill: boolean): boolean {
    let differs = false;
    for (let which = 0; which < COLUMNS.length; which++) {
      const [before, after] = [this.figure(earlier, which), this.figure(later, which)];
      if (fill && Number.isNaN(after))
        this.figures[later >> BLOCK_BITS][(later & (BLOCK_ROWS - 1)) * COLUMNS.length + which] = before;
      // Vendors state one change in different ways, and it is no figure of ours.
      else if (which !== CHANGE) differs ||= before !== after && !Number.isNaN(before);
    }
    return differs;
  }

  /**
   * Sorts by date and then by `ids`, which must hold every id that has a row. Of several rows for one date and id
   * the last wins: whole, or with `fill` in the figures that it has.
   */
  finish(ids: string[] = [...this.instruments.keys()].sort(compareText), fill = false): SortedRows {
    const placeOf = new Map(ids.map((id, place) => [id, place]));
    const places = Int32Array.from(this.instruments.keys(), (id) => placeOf.get(id) ?? -1);
    const [asRead, instruments, days] = [0, 1, 2].map(() => new Int32Array(this.length));
    for (let row = 0; row < this.length; row++) {
      asRead[row] = row;
      instruments[row] = places[this.key(row, INSTRUMENT)];
      days[row] = this.key(row, DAY);
    }
    const order = sortedBy(sortedBy(asRead, instruments), days);

    const conflicts = new LineTally();
    let worst: SortedRows['worst'];
    let count = 0;
    for (let at = 0; at < order.length; at++) {
      const row = order[at];
      const earlier = count > 0 ? order[count - 1] : -1;
      const isRepeat = earlier >= 0 && days[row] === days[earlier] && instruments[row] === instruments[earlier];
      const lead = isRepeat ? this.key(earlier, RANK) - this.key(row, RANK) : NaN;
      if (lead < 0) continue;
      if (lead === 0 && this.overrides(row, earlier, fill)) {
        const [id, day, lines] = [ids[instruments[row]], days[row], [this.key(earlier, LINE), this.key(row, LINE)]];
        conflicts.add(lines[1], conflicts.first ?? [id, formatDay(day)].filter(Boolean).join(' on '));
        const closes = [this.figure(earlier, 0), this.figure(row, 0)];
        const share = Math.max(...closes) / Math.min(...closes) - 1;
        if (share > (worst?.share ?? 0)) worst = { id, day, lines, closes, share };
      }
      order[isRepeat ? count - 1 : count++] = row;
    }
    const prices = { ...emptyPrices(ids, count), change: new Float64Array(count) };
    const columns = COLUMNS.map((name) => prices[name]);
    for (let at = 0; at < count; at++) {
      prices.instrument[at] = instruments[order[at]];
      prices.day[at] = days[order[at]];
      for (let which = 0; which < columns.length; which++) columns[which][at] = this.figure(order[at], which);
    }
    return { prices, conflicts, worst };
  }
}
