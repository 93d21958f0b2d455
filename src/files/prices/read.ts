// Reads the rows of a price file, once its layout is known.
import type { Day } from '../../core/dates.js';
import { listed, quoted } from '../../core/text.js';
import { bodyRows } from '../body.js';
import { timesPowerOfTen } from '../cells/numbers.js';
import { CellReader, type NumberColumn } from '../cells/reader.js';
import { cleanText, isMissing } from '../cells/text.js';
import type { Grid } from '../grid/grid.js';
import { isBlank, type GridRow, type RawCell } from '../grid/row.js';
import { LineTally } from '../line-tally.js';
import { columnsOf, type SeriesColumns } from './columns.js';
import { bodyOf, type Layout } from './layout.js';
import { refuseMisreadings, refuseUnlessDaily, refuseUnlikelyCaps } from './plausibility.js';
import { CHANGE, describeConflicts, FIGURES, PriceRows, type SortedRows } from './rows.js';

/** What the other columns of a vendor's file say of a row. */
export interface RowClues {
  /** Of rows for one date and id, the lowest rank is read. One with a negative rank is left out. */
  rankOf(row: GridRow): number;
  amend(row: GridRow, id: string, day: Day, values: Float64Array, cells: CellReader, close?: NumberColumn): void;
}

type Instrument = { id: string; number: number; lastDay: Day };

const MARKET_CAP = FIGURES.indexOf('marketCap');

const numberColumnsOf = ({ close, others, shares }: SeriesColumns): number[] =>
  [close, ...others, shares].flatMap((column) => column?.at ?? []);

export function describeAdjusted(headers: Iterable<string>): string {
  return `read the adjusted close (${listed([...new Set(headers)].map(quoted))}), which allows for splits and dividends. For another column, give --column close=HEADER.`;
}

export class PriceFile {
  /** The ids that `lastDays` lacks. */
  readonly unwanted = new Set<string>();
  /** The closes below zero, which were skipped. */
  readonly negatives: number[] = [];
  /** The header of the adjusted close, where that is read. */
  readonly adjustedHeader?: string;
  readonly series: SeriesColumns[];
  private readonly cells: CellReader;
  private readonly rows = new PriceRows();
  private readonly withoutClose = new LineTally();
  private readonly notPositive = new LineTally();
  private readonly instruments = new Map<RawCell, Instrument | null>();
  private readonly values = new Float64Array(CHANGE + 1).fill(NaN);

  constructor(
    readonly grid: Grid,
    readonly layout: Layout,
    /** `lastDays` has the ids to read, and the last date of each. By default all are read to their end. */
    private readonly wanted: { lastDays?: ReadonlyMap<string, Day>; clues?: RowClues },
  ) {
    this.cells = new CellReader(grid, layout.titles);
    this.series = layout.series.map((series) => columnsOf(grid, layout, series));
    this.adjustedHeader = layout.figures[this.series.find((series) => series.isAdjusted)?.close?.at ?? -1];
  }

  /** With `lastDays`, the table has just its ids, in that order; otherwise all that the file has, sorted. */
  async read(): Promise<SortedRows> {
    const { grid, cells, series, wanted } = this;
    for await (const rows of bodyRows(grid, bodyOf(this.layout, series.flatMap(numberColumnsOf)), cells))
      for (const row of rows) for (const columns of series) this.add(row, columns);
    const sorted = this.rows.finish(wanted.lastDays && [...wanted.lastDays.keys()]);
    refuseMisreadings(grid, cells, sorted, this.negatives.length);
    refuseUnlessDaily(grid, sorted.prices, cells.periodLine);
    if (series.some(({ others: [, cap] }) => cap && !cap.isUnitStated && !cap.hasUnitInCells))
      refuseUnlikelyCaps(grid, sorted.prices);
    this.withoutClose.tell(grid, 'missing close', (some) => `skipped ${some}.`);
    this.notPositive.tell(grid, 'close', (some) => `skipped ${some} of zero or less.`);
    sorted.conflicts.tell(grid, 'conflict', () => describeConflicts(sorted.conflicts));
    return sorted;
  }

  /** Null for one that is not wanted. */
  private newInstrument(row: GridRow, cell: RawCell, idAt?: number): Instrument | null {
    const id = idAt === undefined ? cleanText(cell) : this.cells.text(row, idAt);
    if (id === '' && idAt !== undefined) throw this.cells.fault({ row, at: idAt }, 'has no id, which every row needs.');
    const lastDay = this.wanted.lastDays ? this.wanted.lastDays.get(id) : Infinity;
    if (lastDay === undefined) this.unwanted.add(id);
    const instrument = lastDay === undefined ? null : { id, number: this.rows.instrumentOf(id), lastDay };
    this.instruments.set(cell, instrument);
    return instrument;
  }

  private add(row: GridRow, series: SeriesColumns): void {
    const { cells, values } = this;
    const { idAt, dateAt, close, others, shares } = series;
    const rank = this.wanted.clues?.rankOf(row) ?? 0;
    if (rank < 0) return;
    const idCell = (idAt === undefined ? series.id : row.cells[idAt]) ?? '';
    let instrument = this.instruments.get(idCell);
    if (instrument === undefined) instrument = this.newInstrument(row, idCell, idAt);
    if (!instrument) return;
    const day = cells.date(row, dateAt);
    if (day === undefined && numberColumnsOf(series).some((at) => !isMissing(cleanText(row.cells[at]))))
      throw cells.fault({ row, at: dateAt }, 'has no date, which every row needs.');
    if (day === undefined || day > instrument.lastDay) return;
    values[0] = close ? this.closeOf(row, close, series) : NaN;
    if (close && Number.isNaN(values[0])) return;
    for (let at = 0; at < others.length; at++) values[at + 1] = this.sizeOf(row, others[at]);
    if (shares)
      values[MARKET_CAP] = timesPowerOfTen(Number((this.sizeOf(row, shares) * values[0]).toPrecision(15)), -3);
    this.wanted.clues?.amend(row, instrument.id, day, values, cells, close);
    if (series.isAdjusted) values[CHANGE] = Number.NaN;
    if (close || !values.every(Number.isNaN)) this.rows.add(instrument.number, day, row.line, values, rank);
  }

  /** Vendors write -99 and the like for a figure that they lack. */
  private sizeOf(row: GridRow, column: NumberColumn | undefined): number {
    const value = column ? this.cells.number(row, column) : Number.NaN;
    return value < 0 ? Number.NaN : value;
  }

  /** NaN where the row has no usable close. */
  private closeOf(row: GridRow, column: NumberColumn, { isSigned, idAt }: SeriesColumns): number {
    const close = this.cells.number(row, column);
    if (close > 0 || (close < 0 && isSigned)) return Math.abs(close);
    if (close < 0) this.negatives.push(close);
    if (close <= 0) this.notPositive.add(row.line);
    // Beside other instruments, an empty cell is just a holiday or a later listing.
    else if (idAt !== undefined || !isBlank(row.cells[column.at])) this.withoutClose.add(row.line);
    return NaN;
  }
}
