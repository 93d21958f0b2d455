// Tables of other shapes, turned into those that the readers take.
import { InputError } from '../../core/errors.js';
import { batchesFrom, bodyRows } from '../body.js';
import { dissectDate } from '../cells/dates.js';
import { scaleOfWord } from '../cells/numbers.js';
import { CellReader } from '../cells/reader.js';
import { cleanText, isMissing } from '../cells/text.js';
import type { Grid } from '../grid/grid.js';
import { batchesOf, type GridRow, type KnowsHeader, type RawCell } from '../grid/row.js';
import { titlesOf, wordsOf } from '../headers.js';
import { MAX_COLUMNS } from '../limits.js';
import { isNumberCell } from '../prices/frame.js';
import { priceVocabulary } from '../prices/labels.js';
import { bodyOf, findLayout } from '../prices/layout.js';

const isDate = (cell?: RawCell): boolean =>
  !/^(?!(19|20)\d\d[01]\d[0-3]\d$)\d+([.,]\d+)?$/.test(cleanText(cell)) && dissectDate(cleanText(cell)) !== undefined;

/** A table with its dates across the top, as statements have, turned so that each date is a row. Any other is left as it is. */
export async function withDatesDown(grid: Grid, knows: KnowsHeader): Promise<Grid> {
  const top = grid.head.findIndex((row) => !isDate(row.cells[0]) && row.cells.some(isDate));
  const header = grid.head[top]?.cells ?? [];
  const dates = [...header.keys()].filter((at) => isDate(header[at]));
  const hasFigures = ({ cells }: GridRow): boolean => dates.some((at) => isNumberCell(cells[at]));
  const sample = grid.head.slice(top + 1, top + 50).filter(hasFigures);
  const isDated = ({ cells }: GridRow): boolean =>
    cells.some(isDate) || /^(\d{5}|\d{9,13})(\.\d+)?$/.test(String(cells[0]));
  if (sample.length === 0 || sample.filter(isDated).length > sample.length / 2) return grid;
  const knownAt = (at: number): number => sample.filter((row) => knows(cleanText(row.cells[at]))).length;
  const known = Array.from({ length: dates[0] }, (_, at) => knownAt(at));
  if (dates.length < 2 && Math.max(...known) < 2) return grid;
  const labelAt = known.indexOf(Math.max(...known));

  // A statement may give one line twice, as it does net income.
  const rows = new Map<string, RawCell[]>();
  for await (const batch of batchesFrom(grid, top + 1)) {
    for (const { cells, line } of batch.filter(hasFigures)) {
      const isLong = grid.delimiter && cells.slice(header.length).some((cell) => cleanText(cell));
      if (isLong) throw new InputError(`${grid.path} line ${line} has more cells than the line of dates above it.`);
      if (rows.size >= MAX_COLUMNS)
        throw new InputError(`${grid.path} has over 16,384 rows under its dates. Split it.`);
      rows.set([labelAt, ...dates].map((at) => cleanText(cells[at])).join('\n'), cells);
    }
  }
  grid.options.note?.(`${grid.path} has its dates across the top, so a line in any message about it means a column.`);
  const column = (at: number): RawCell[] => Array.from(rows.values(), (cells) => cells[at] ?? '');
  const turned = [labelAt, ...dates].map((at) => ({
    line: at + 1,
    cells: [at === labelAt ? 'date' : header[at], ...column(at)],
  }));
  // The titles, and the corner above the labels, may state the unit.
  const titles = [...grid.head.slice(0, top).flatMap(titlesOf), header[labelAt]].join(' ');
  return { ...grid, head: [{ line: 0, cells: [titles] }, ...turned], rest: batchesOf() };
}

/** A table of one figure of reports, with a column for each bank, as one with a row for each date and bank. */
export async function withBanksDown(grid: Grid, figure: string | undefined, ownId: () => string): Promise<Grid> {
  const advice = 'Give --column total_assets=HEADER, or for a column to each bank --as total_assets, or the like.';
  if (!figure) throw new InputError(`${grid.path} has no figure of reports that we know. ${advice}`);
  const layout = findLayout(grid, priceVocabulary(grid.options), 'close');
  const { above, below, header } = layout;
  const head: GridRow[] = [...above, ...below].map(({ line, cells }) => ({ line, cells: [cells.join(' ')] }));
  // The name of a sheet may state the unit.
  const unit = wordsOf(grid.sheet ?? '').filter((word) => scaleOfWord(word));
  head.push({ line: header.line, cells: ['period_end', 'id', [figure, ...unit].join(' ')] });
  const columns = layout.series.flatMap(({ places }) => places.get('close') ?? []);
  for await (const batch of bodyRows(grid, bodyOf(layout, columns), new CellReader(grid, layout.titles))) {
    for (const { line, cells } of batch) {
      for (const { id, idAt, dateAt, places } of layout.series) {
        const value = cells[places.get('close') ?? -1];
        if (!isMissing(cleanText(value)))
          head.push({ line, cells: [cells[dateAt] ?? '', id ?? cells[idAt ?? -1] ?? ownId(), value] });
      }
    }
  }
  return { ...grid, head, rest: batchesOf() };
}
