import { MS_PER_DAY, weekdayOf, type Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import type { MinorUnit } from '../../core/minor-units.js';
import { quoted } from '../../core/text.js';
import { localDay } from '../../core/time-zones.js';
import type { Grid } from '../grid/grid.js';
import type { GridRow, RawCell } from '../grid/row.js';
import type { Unit } from '../spec.js';
import { LineTally } from '../line-tally.js';
import { dissectDate, fromInstant, type WrittenDate, type ZonedTime } from './dates.js';
import { dissectNumber, fitsMark, plainDecimal, timesPowerOfTen, valueOfWritten } from './numbers.js';
import type { WrittenNumber } from './numbers.js';
import { DateOrderSurvey, DecimalSurvey, type Place } from './surveys.js';
import { cleanText, FAILED_FORMULA, folded, isMissing } from './text.js';

export interface NumberColumn {
  at: number;
  unit?: Unit;
  /** The power of ten that turns a bare number of the file into our unit. */
  power: number;
  /** Whether its header or a flag states the unit, so that it need not be doubted. */
  isUnitStated: boolean;
  /** Set once a value has stated its own unit, as 1.5B and 12% do. */
  hasUnitInCells?: boolean;
  /** Set for prices in pence or the like. `power` converts them already. */
  minor?: MinorUnit;
}

/** A split's ratio, as in 2:1 or 1-for-10. */
const NEW_FOR_OLD = /^([\d.]+) ?(?::|\/|-?for-?) ?([\d.]+)$/i;
const TRUE = /^(true|t|yes|y|x|1|1\.0|wahr|ja|vrai|oui|si|sim|verdadero|vero|✓|✔)$/;
const FALSE = /^(false|f|no|n|0|0\.0|falsch|nein|nee|faux|non|nao|falso)$/;
const MAX_DATES_REMEMBERED = 100_000;
const SUNDAY = 6;
/** The first midnight of any exchange is New Zealand's, at 11:00 UTC. */
const EARLIEST_MIDNIGHT = (11 / 24) * MS_PER_DAY;
const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first', roc: 'Taiwanese year first' };

/** Reads the cells of one file, and words the error for one that cannot be read. */
export class CellReader {
  readonly decimals: DecimalSurvey;
  readonly dates: DateOrderSurvey;
  readonly failedFormulas = new LineTally();
  /** The line of the first date that names a whole month or quarter. */
  periodLine?: number;
  /** The first time in UTC that falls late on a Sunday, as a Monday's midnight in Europe or Asia does. */
  firstUtcSunday?: Place;
  private readonly knownDates = new Map<RawCell, Day>();

  constructor(
    private readonly grid: Grid,
    private readonly titles: readonly string[],
  ) {
    const { decimal, dateOrder } = grid.options;
    this.decimals = new DecimalSurvey(decimal);
    this.dates = new DateOrderSurvey(dateOrder);
  }

  fault({ row, at }: Place, cause: string, value = cleanText(row.cells[at])): InputError {
    const where = `${this.grid.path} line ${row.line}, column ${this.titles[at] ? quoted(this.titles[at]) : at + 1}`;
    return new InputError(`${where}: ${value === '' ? 'the cell' : quoted(value)} ${cause}`);
  }

  /** Called when there are no more cells to look at. A decimal mark or date order that is still in doubt is an error. */
  conclude(): void {
    const number = this.decimals.doubt;
    // In a comma-separated file, with nothing against it, the point of 1.234 is a decimal point.
    if (number && (this.grid.delimiter !== ',' || String(number.row.cells[number.at]).includes(','))) {
      const cause = 'nothing in the file shows whether that mark is the decimal mark or separates thousands';
      throw this.fault(number, `is ambiguous: ${cause}. Give --decimal point or --decimal comma.`);
    }
    if (number) this.decimals.settle('point');
    const date = this.dates.doubt;
    const open = date ? this.dates.conclude() : [];
    if (!date || open.length === 1) return;
    const flags = open.map((order) => `--date-order ${order} (${ORDER_NAMES[order]})`).join(' or ');
    throw this.fault(date, `is ambiguous: no date in the file shows the order of day and month. Give ${flags}.`);
  }

  number(row: GridRow, column: NumberColumn): number {
    const cell = row.cells[column.at] ?? '';
    if (typeof cell === 'number') return timesPowerOfTen(cell, column.power);
    if (cell === '') return NaN;
    const plain = this.decimals.mark === 'comma' ? NaN : plainDecimal(cell);
    return plain < Infinity ? timesPowerOfTen(plain, column.power) : this.writtenNumber(row, column);
  }

  /** Gives NaN in place of an error, for a column that is only evidence and so must not stop the reading. */
  numberIfAny(row: GridRow, column?: NumberColumn): number {
    try {
      return column ? this.number(row, column) : Number.NaN;
    } catch {
      return Number.NaN;
    }
  }

  private writtenNumber(row: GridRow, column: NumberColumn): number {
    const place = { row, at: column.at };
    const text = cleanText(row.cells[column.at]);
    if (FAILED_FORMULA.test(text)) this.failedFormulas.add(row.line);
    if (isMissing(text)) return NaN;
    const ratio = column.unit === 'ratio' && NEW_FOR_OLD.exec(text);
    if (ratio) return Number(ratio[1]) / Number(ratio[2]);
    const written = dissectNumber(text);
    const mark = this.decimals.mark ?? 'point';
    if (written && fitsMark(written, mark)) {
      const value = valueOfWritten(written, mark, this.powerOf(written, column, place));
      if (Number.isFinite(value)) return value;
    } else if (written && fitsMark(written, mark === 'point' ? 'comma' : 'point')) {
      const reason = this.decimals.settledOn ? `line ${this.decimals.settledOn}` : '--decimal';
      throw this.fault(place, `does not go with the decimal ${mark} of ${reason}. Write all the numbers one way.`);
    }
    throw this.fault(place, 'is not a number. Correct it, or empty the cell if the value is missing.');
  }

  private powerOf(written: WrittenNumber, column: NumberColumn, place: Place): number {
    if (!written.isPercent && written.scale === undefined) return column.power;
    column.hasUnitInCells = true;
    if (written.scale !== undefined) return written.scale - (column.unit === 'millions' ? 6 : 0);
    if (column.unit && column.unit !== 'fraction' && column.unit !== 'percent')
      throw this.fault(place, 'is a percentage, not an amount.');
    return column.unit === 'percent' ? 0 : -2;
  }

  /** Control characters would reach terminals, mail and SQL. In a name, which may be wrapped, they count as a space. */
  text(row: GridRow, at: number, isName = false): string {
    const text = cleanText(row.cells[at]);
    if (!/\p{Cc}/u.test(text)) return text;
    if (isName) return text.replace(/\s*\p{Cc}[\s\p{Cc}]*/gu, ' ').trim();
    throw this.fault({ row, at }, 'has a control character, such as a tab or a line break. Remove it.');
  }

  boolean(row: GridRow, at: number): boolean | undefined {
    const text = cleanText(row.cells[at]);
    if (TRUE.test(folded(text))) return true;
    if (FALSE.test(folded(text))) return false;
    if (isMissing(text)) return undefined;
    throw this.fault({ row, at }, 'is neither true nor false.');
  }

  /** Undefined where the cell is empty or spelled as missing. */
  date(row: GridRow, at: number): Day | undefined {
    const cell = row.cells[at] ?? '';
    const known = this.knownDates.get(cell);
    if (known !== undefined) return known;
    const text = cleanText(cell);
    if (isMissing(text)) return undefined;
    const unixUnit = /^-?\d{1,13}$/.test(text) && this.dates.unixUnits.get(at);
    const written = unixUnit ? fromInstant(Number(text) * unixUnit) : dissectDate(text);
    const day = this.dayAtExchange(this.dayOfWritten(written, { row, at }), written?.time, { row, at });
    if (this.knownDates.size < MAX_DATES_REMEMBERED) this.knownDates.set(cell, day);
    return day;
  }

  private dayOfWritten(written: WrittenDate | undefined, place: Place): Day {
    if (!written) throw this.fault(place, `is not a date. Write it as YYYY-MM-DD, as in 2020-01-31.`);
    if ('byOrder' in written) {
      const order = this.dates.order ?? 'dmy';
      const day = written.byOrder[order];
      if (day !== undefined) return day;
      const reason = this.dates.settledOn ? `as on line ${this.dates.settledOn}` : `--date-order ${order}`;
      throw this.fault(place, `is not a date with the ${ORDER_NAMES[order]} (${reason}). Write all the dates one way.`);
    }
    if (written.day === undefined) throw this.fault(place, 'is not a date that exists.');
    if (written.isPeriod) this.periodLine ??= place.row.line;
    return written.day;
  }

  /** A timestamp gives the date as written, unless `--date-zone` names the exchange's zone. */
  private dayAtExchange(day: Day, time: ZonedTime | undefined, place: Place): Day {
    const { dateZone } = this.grid.options;
    if (time && dateZone) return localDay(day * MS_PER_DAY + time.sinceMidnight, dateZone);
    if (time?.isUtc && time.sinceMidnight >= EARLIEST_MIDNIGHT && weekdayOf(day) === SUNDAY)
      this.firstUtcSunday ??= place;
    return day;
  }
}
