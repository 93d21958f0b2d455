import type { Day } from '../../core/dates.js';
import { timesPowerOfTen } from '../cells/numbers.js';
import type { CellReader, NumberColumn } from '../cells/reader.js';
import { cleanText, isMissing } from '../cells/text.js';
import type { Grid } from '../grid/grid.js';
import { isBlank, type GridRow, type RawCell } from '../grid/row.js';
import { headerKey } from '../headers.js';
import type { Unit } from '../spec.js';
import { numberColumn } from '../units.js';
import { LineTally } from '../line-tally.js';
import type { Layout, Series } from './layout.js';
import { CHANGE, FIGURES, PriceRows } from './rows.js';

/** Weighs the columns of a row that hold none of our figures. */
export interface RowClues {
  /** Negative for a row to leave out. */
  rankOf(row: GridRow): number;
  amend(row: GridRow, id: string, day: Day, values: Float64Array, cells: CellReader, close?: NumberColumn): void;
}

/** What the series of one file have gathered between them. */
export class Harvest {
  readonly rows = new PriceRows();
  readonly withoutClose = new LineTally();
  readonly notPositive = new LineTally();
  readonly unwanted = new Set<string>();
  readonly negatives: number[] = [];
}

export interface Wanted {
  /** The ids to read, and the last date of each. By default all are read to their end. */
  lastDays?: ReadonlyMap<string, Day>;
  clues?: RowClues;
}

interface Instrument {
  id: string;
  number: number;
  lastDay: Day;
}

/** CRSP writes a minus sign before a price that is the midpoint of bid and ask. */
const SIGNED_PRICE = /^(dly|mth)?prc$/;

const MARKET_CAP = FIGURES.indexOf('marketCap');

/** Reads one series, row by row. */
export class SeriesReader {
  readonly close?: NumberColumn;
  readonly marketCap?: NumberColumn;
  readonly volume?: NumberColumn;
  readonly isAdjusted: boolean;
  /** Volume, market cap, bid and ask. */
  private readonly others: (NumberColumn | undefined)[];
  private readonly shares?: NumberColumn;
  private readonly isSigned: boolean;
  private readonly instruments = new Map<RawCell, Instrument | null>();
  private readonly values = new Float64Array(CHANGE + 1).fill(NaN);

  constructor(
    grid: Grid,
    layout: Layout,
    private readonly series: Series,
    private readonly cells: CellReader,
    private readonly harvest: Harvest,
    private readonly wanted: Wanted,
  ) {
    const { above, below, start } = layout.frame;
    const column = (name: string, unit: Unit): NumberColumn | undefined => {
      const at = series.places.get(name);
      if (at === undefined) return undefined;
      // The row under the header may hold units, unless it holds the id: Macy's is M.
      const units = below.map((row) => cleanText(row.cells[at])).filter((text) => text !== series.id);
      const title = [layout.figures[at], ...units].join(' ');
      return numberColumn(grid, at, unit, { title, above, flag: 'capUnit' });
    };
    const isNamed = grid.options.column?.some(([name]) => name === 'close');
    const [adjusted, plain] = [isNamed ? undefined : column('adj_close', 'price'), column('close', 'price')];
    const sample = grid.head.slice(start);
    const hasValues = ({ at }: NumberColumn): boolean => sample.some((row) => !isMissing(cleanText(row.cells[at])));
    this.isAdjusted = adjusted !== undefined && (!plain || hasValues(adjusted) || !hasValues(plain));
    // The unit may stand over the plain close alone.
    if (adjusted && plain?.minor && !adjusted.minor)
      Object.assign(adjusted, { minor: plain.minor, power: plain.power });
    this.close = this.isAdjusted ? adjusted : plain;
    this.marketCap = column('market_cap', 'millions');
    this.volume = (this.isAdjusted ? column('adj_volume', 'shares') : undefined) ?? column('volume', 'shares');
    this.others = [this.volume, this.marketCap, column('bid', 'price'), column('ask', 'price')];
    this.shares = this.marketCap || this.isAdjusted ? undefined : column('shrout', 'amount');
    this.isSigned = this.close !== undefined && SIGNED_PRICE.test(headerKey(layout.figures[this.close.at]));
  }

  get numberColumns(): number[] {
    return [this.close, ...this.others, this.shares].flatMap((column) => column?.at ?? []);
  }

  private instrumentOf(row: GridRow): Instrument | null {
    const { idAt, id: fixedId } = this.series;
    const cell = idAt === undefined ? (fixedId ?? '') : (row.cells[idAt] ?? '');
    const known = this.instruments.get(cell);
    if (known !== undefined) return known;
    const id = idAt === undefined ? cleanText(cell) : this.cells.text(row, idAt);
    if (id === '' && idAt !== undefined) throw this.cells.fault({ row, at: idAt }, 'has no id, which every row needs.');
    const lastDay = this.wanted.lastDays ? this.wanted.lastDays.get(id) : Infinity;
    if (lastDay === undefined) this.harvest.unwanted.add(id);
    const instrument = lastDay === undefined ? null : { id, number: this.harvest.rows.instrumentOf(id), lastDay };
    this.instruments.set(cell, instrument);
    return instrument;
  }

  read(row: GridRow): void {
    const { clues } = this.wanted;
    const rank = clues ? clues.rankOf(row) : 0;
    const instrument = rank >= 0 && this.instrumentOf(row);
    if (!instrument) return;
    const { cells, values } = this;
    const day = cells.date(row, this.series.dateAt);
    if (day === undefined) {
      if (this.numberColumns.every((at) => isMissing(cleanText(row.cells[at])))) return;
      throw cells.fault({ row, at: this.series.dateAt }, 'has no date, which every row needs.');
    }
    if (day > instrument.lastDay) return;
    values[0] = this.close ? this.closeOf(row, this.close) : NaN;
    if (this.close && Number.isNaN(values[0])) return;
    for (let at = 0; at < this.others.length; at++) values[at + 1] = this.sizeOf(row, this.others[at]);
    if (this.shares) {
      const thousands = Number((this.sizeOf(row, this.shares) * values[0]).toPrecision(15));
      values[MARKET_CAP] = timesPowerOfTen(thousands, -3);
    }
    clues?.amend(row, instrument.id, day, values, cells, this.close);
    if (this.isAdjusted) values[CHANGE] = Number.NaN;
    if (this.close || !values.every(Number.isNaN))
      this.harvest.rows.add(instrument.number, day, row.line, values, rank);
  }

  /** Vendors write -99 and the like for a figure that they lack. */
  private sizeOf(row: GridRow, column: NumberColumn | undefined): number {
    const value = column ? this.cells.number(row, column) : Number.NaN;
    return value < 0 ? Number.NaN : value;
  }

  /** NaN for no observation. */
  private closeOf(row: GridRow, column: NumberColumn): number {
    const close = this.cells.number(row, column);
    if (close > 0) return close;
    if (close < 0 && this.isSigned) return -close;
    if (close < 0) this.harvest.negatives.push(close);
    if (close <= 0) this.harvest.notPositive.add(row.line);
    // Beside other instruments, an empty cell is just a holiday or a later listing.
    else if (this.series.idAt !== undefined || !isBlank(row.cells[column.at])) this.harvest.withoutClose.add(row.line);
    return NaN;
  }
}
