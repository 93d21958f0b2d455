// What the other columns of a vendor's file say of its prices.
import type { Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import type { MinorUnit } from '../../core/minor-units.js';
import { quoted } from '../../core/text.js';
import { CLUE_NAMES } from '../aliases.js';
import { timesPowerOfTen } from '../cells/numbers.js';
import type { CellReader, NumberColumn } from '../cells/reader.js';
import { cleanText, isMissing } from '../cells/text.js';
import type { GridRow } from '../grid/row.js';
import { placeOfTitle, Vocabulary } from '../headers.js';
import { namesClose, type Layout } from '../prices/layout.js';
import type { RowClues } from '../prices/read.js';
import { CHANGE, PRICE_FIGURES } from '../prices/rows.js';
import { minorUnitIn, numberColumn } from '../units.js';
import type { ImportGrid } from './contents.js';

const CLUES = new Vocabulary(Object.entries(CLUE_NAMES));
/** The series and boards on which ordinary shares trade, best first: NSE's, BSE's, Moscow's and Jakarta's. */
const ORDINARY = 'EQ BE BZ SM ST SZ Q TQBR EQBR EQBS EQNL EQNE EQLV TQBS TQNL TQNE RG'.split(' ');

export interface Description {
  name?: string;
  /** Set where the file gave the prices in pence or the like. They have been converted. */
  minor?: MinorUnit;
}

export class Clues implements RowClues {
  /**
   * What each instrument's latest row says. `lot` is the money traded over volume times close, which is near 100 if the
   * volume counts lots. `scale` is the adjusted close over the plain one.
   */
  readonly latest = new Map<string, Description & { day: Day; lot: number; scale: number }>();
  /** If set, `amend` gives an adjusted close in place of each row's change. */
  readonly hasFactor: boolean;
  readonly leftOut = new Set<string>();
  private readonly columns: Partial<Record<string, NumberColumn>> = {};
  private readonly seriesAt?: number;
  private readonly unitAt?: number;
  private readonly units = new Map<string, MinorUnit | undefined>();

  constructor(grid: ImportGrid, { header, titles, start, series, wideFigure }: Layout) {
    const places = series[0]?.places ?? new Map<string, number>();
    const taken = new Set(places.values());
    for (const [at, title] of series.length === 1 && !wideFigure ? titles.entries() : []) {
      const name = at === places.get('close') ? 'plain' : !taken.has(at) && CLUES.match(title)?.name;
      if (name) this.columns[name] ??= numberColumn(grid, at, name === 'turnover' ? 'amount' : undefined, { title });
    }
    const chosenBy = (grid.options.where ?? []).map(([title]) => title);
    const absent = chosenBy.find((title) => placeOfTitle(header, title) < 0);
    if (absent) throw new InputError(`${grid.path} has no header ${quoted(absent)}, which --where names.`);
    const sample = (at = -1): string[] => grid.head.slice(start).map((row) => cleanText(row.cells[at]));
    const seriesAt = this.columns.series?.at;
    const isChosen = chosenBy.some((title) => placeOfTitle(header, title) === seriesAt);
    if (!isChosen && sample(seriesAt).some((text) => ORDINARY.includes(text.toUpperCase()))) this.seriesAt = seriesAt;
    const closeAt = series.length === 1 ? (places.get('adj_close') ?? places.get('close')) : undefined;
    const isInCells = sample(closeAt).some((text) => /\d\D+$|^\D+\d/.test(text) && minorUnitIn(text));
    this.unitAt = isInCells ? closeAt : this.columns.currency?.at;
    if (namesClose(grid))
      for (const name of ['previous', 'change', 'factor', 'divisor']) this.columns[name] = undefined;
    const { previous, change, factor, divisor } = this.columns;
    this.hasFactor = !previous && !change && Boolean(factor ?? divisor);
  }

  rankOf({ cells }: GridRow): number {
    const series = this.seriesAt === undefined ? '' : cleanText(cells[this.seriesAt]).toUpperCase();
    const rank = series === '' ? 0 : ORDINARY.indexOf(series);
    if (rank < 0) this.leftOut.add(series);
    return rank;
  }

  amend(row: GridRow, id: string, day: Day, values: Float64Array, cells: CellReader, close?: NumberColumn): void {
    const read = (name: string): number => cells.numberIfAny(row, this.columns[name]);
    const plain = read('plain');
    const scale = values[0] / plain / 10 ** (close?.power ?? 0);
    // A change of exactly zero is how many a vendor writes that it has none.
    values[CHANGE] = this.columns.previous ? plain / read('previous') - 1 : read('change') || NaN;
    if (this.hasFactor) values[CHANGE] = plain * (read('factor') || 1 / read('divisor'));
    const unit = close?.minor ? '' : cleanText(row.cells[this.unitAt ?? -1]).replace(/[\d.,]+/, '1');
    if (!this.units.has(unit)) this.units.set(unit, minorUnitIn(unit));
    const minor = this.units.get(unit);
    if (minor) for (const at of PRICE_FIGURES) values[at] = timesPowerOfTen(values[at], minor.power);
    const known = this.latest.get(id);
    if (known && (known.day >= day || values[1] === 0)) return;
    const text = cells.text(row, this.columns.name?.at ?? -1, true);
    const [name, lot] = [isMissing(text) ? known?.name : text, read('turnover') / (plain * values[1])];
    this.latest.set(id, { day, lot, scale, name, minor: close?.minor ?? minor ?? known?.minor });
  }
}
