// Streams the sheets of an .xlsx workbook. SheetJS would hold it whole, in about three times the memory.
import { posix } from 'node:path';
import { formatDay } from '../../core/dates.js';
import type { Progress } from '../../core/errors.js';
import { EXCEL_EPOCH } from '../cells/dates.js';
import { checkSize, MAX_COLUMNS, MAX_ROW_CHARACTERS, rowTooLong } from '../limits.js';
import type { Archive, XmlHandlers } from './archive.js';
import { isBlank, type Batches, type GridRow, type RawCell, type Sheet } from './row.js';

type Style = 'date' | 'percent' | 'plain';

interface Workbook {
  file: Archive;
  sharedText: string[];
  styles: Style[];
  epoch: number;
}

const LAST_SERIAL = 2_958_465;

export const epochOf = (isFrom1904: boolean): number => EXCEL_EPOCH + (isFrom1904 ? 1462 : 0);

async function readSharedText(file: Archive): Promise<string[]> {
  const part = 'xl/sharedStrings.xml';
  checkSize(file.path, file.sizeOf(part) ?? 0, 'sharedText');
  const texts: string[] = [];
  await file.read(part, { close: (name, take) => name === 'si' && texts.push(take()) });
  return texts;
}

/** Only its format tells a date from a number. Those with no code are built in (ECMA-376, part 1, 18.8.30). */
export function styleOf(format: number, code: string | undefined): Style {
  if (code === undefined) {
    if (format === 9 || format === 10) return 'percent';
    const isEastAsianDate = (format >= 27 && format <= 36) || (format >= 50 && format <= 58);
    return [14, 15, 16, 17, 22].includes(format) || isEastAsianDate ? 'date' : 'plain';
  }
  const bare = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
  if (bare.includes('%')) return 'percent';
  return /[dy]/i.test(bare) ? 'date' : 'plain';
}

async function readStyles(file: Archive): Promise<Style[]> {
  const codes = new Map<string, string>();
  const styles: Style[] = [];
  let isInCellFormats = false;
  await file.read('xl/styles.xml', {
    open(name, { numFmtId: format, formatCode: code }) {
      if (name === 'numFmt') codes.set(format, code);
      if (name === 'xf' && isInCellFormats) styles.push(styleOf(Number(format), codes.get(format)));
      isInCellFormats ||= name === 'cellXfs';
    },
    close: (name) => (isInCellFormats &&= name !== 'cellXfs'),
  });
  return styles;
}

function cellValue(book: Workbook, { t: type, s: styleAt }: Record<string, string>, text: string): RawCell {
  if (text === '') return '';
  if (type === 's') return book.sharedText[Number(text)] ?? '';
  if (type === 'b') return text === '1' ? 'true' : 'false';
  const value = Number(text);
  if ((type !== undefined && type !== 'n') || !Number.isFinite(value)) return text;
  return styled(value, book.styles[Number(styleAt ?? 0)], book.epoch);
}

export function styled(value: number, style: Style, epoch: number): RawCell {
  if (style === 'percent') return asPercent(value);
  return style === 'date' && value >= 1 && value <= LAST_SERIAL ? formatDay(Math.floor(value) + epoch) : value;
}

/** With an exponent, the text shows no decimal mark that could be taken for another. */
function asPercent(value: number): string {
  const [mantissa, exponent] = value.toExponential().split('e');
  const decimals = mantissa.split('.')[1]?.length ?? 0;
  return `${mantissa.replace('.', '')}e${Number(exponent) - decimals + 2}%`;
}

/** 0 for A7, 27 for AB7. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + reference.charCodeAt(at) - 64;
  return column - 1;
}

function sheetRows(book: Workbook, part: string, progress?: Progress): Batches {
  const rows: GridRow[] = [];
  let row: GridRow = { line: 0, cells: [] };
  let cell: Record<string, string> = {};
  let characters = 0;
  const addCell = (text: string): void => {
    const value = cellValue(book, cell, text);
    const column = cell.r ? columnOf(cell.r) : row.cells.length;
    characters += typeof value === 'string' ? value.length : 1;
    if (column >= MAX_COLUMNS || characters > MAX_ROW_CHARACTERS) throw rowTooLong(book.file.path, row.line);
    if (value === '' && cell.r) return;
    while (row.cells.length < column) row.cells.push('');
    row.cells[column] = value;
  };
  const handlers: XmlHandlers = {
    open(name, attributes) {
      if (name === 'c') cell = attributes;
      if (name === 'row') [row, characters] = [{ line: Number(attributes.r ?? row.line + 1), cells: [] }, 0];
    },
    close(name, take) {
      if (name === 'c') addCell(take());
      if (name === 'row' && !row.cells.every(isBlank)) rows.push(row);
    },
  };
  return book.file.stream(part, handlers, rows, progress);
}

/** None for an archive that is no workbook. */
export async function sheetsOf(file: Archive, progress?: Progress): Promise<Sheet[]> {
  const parts = new Map<string, string>();
  await file.read('xl/_rels/workbook.xml.rels', {
    open: (name, { Id, Target }) => name === 'Relationship' && parts.set(Id, posix.resolve('/xl', Target).slice(1)),
  });
  const book = { file, epoch: EXCEL_EPOCH, sharedText: await readSharedText(file), styles: await readStyles(file) };
  const sheets: Sheet[] = [];
  await file.read('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr') book.epoch = epochOf(['1', 'true'].includes(attributes.date1904));
      if (name !== 'sheet') return;
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '') ?? '';
      const isHidden = /hidden/i.test(attributes.state ?? '');
      sheets.push({ name: attributes.name, isHidden, rows: () => sheetRows(book, part, progress) });
    },
  });
  return sheets;
}
