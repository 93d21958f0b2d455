// Whatever its layout, a price file is a list of series, each with a date column and columns of figures.
import { basename } from 'node:path';
import { InputError } from '../../core/errors.js';
import { groupBy } from '../../core/groups.js';
import { listed, quoted } from '../../core/text.js';
import type { Body } from '../body.js';
import { cleanText, folded, isMissing } from '../cells/text.js';
import type { Grid } from '../grid/grid.js';
import type { GridRow } from '../grid/row.js';
import { missingColumn, titlesOf, type Vocabulary } from '../headers.js';
import { findFrame, isNumberCell, type Frame } from './frame.js';
import {
  idInTitle,
  labelledIdRow,
  namesMainFigure,
  OTHER_QUOTES,
  splitLabel,
  spreadIds,
  type Label,
} from './labels.js';

export type WideFigure = 'close' | 'market_cap' | 'volume';

export interface Series {
  /** Undefined where a column holds the ids, or where the file does not say. */
  id?: string;
  idAt?: number;
  dateAt: number;
  /** The place of each figure, by its name in the vocabulary. */
  places: Map<string, number>;
}

export interface Layout extends Frame {
  series: Series[];
  /** For each column, the header of its figure. */
  figures: string[];
  /** Set where the headers are ids alone, and so do not say what the numbers are. */
  wideFigure?: WideFigure;
}

const SAMPLE_ROWS = 200;

export function bodyOf({ header, start, dateColumns, series }: Layout, numberColumns: number[]): Body {
  const isRagged = dateColumns.length > 1;
  const keyColumn = isRagged ? undefined : dateColumns[0];
  return { header, start, dateColumns, numberColumns, isRagged, keyColumn, idColumn: series[0]?.idAt };
}

export const sampleOf = ({ head }: Grid, { start }: Frame): GridRow[] => head.slice(start, start + SAMPLE_ROWS);

/** Whoever names the column of closes with `--column` gets it as it is, with nothing adjusted. */
export const namesClose = ({ options }: Grid): boolean => options.column?.some(([name]) => name === 'close') ?? false;

const valueColumns = (frame: Frame): number[] =>
  [...frame.titles.keys()].filter((at) => !frame.dateColumns.includes(at));

function fromLabels(grid: Grid, frame: Frame, vocabulary: Vocabulary, labels: Map<number, Label>): Layout {
  const figures = frame.header.cells.map((_, at) => labels.get(at)?.figure ?? '');
  const columnsById = groupBy(labels.keys(), (at) => labels.get(at)?.id);
  const series = [...columnsById].map(([id, columns]) => ({
    id,
    dateAt: frame.dateColumns.findLast((at) => at < columns[0]) ?? frame.dateColumns[0],
    places: vocabulary.locate(grid, figures, columns),
  }));
  return { ...frame, series: series.filter(({ places }) => places.size > 0), figures };
}

/** The row over or under the header that tells apart columns of the same figure. */
function rowOfIds(frame: Frame, vocabulary: Vocabulary, mainColumns: number[]): GridRow | undefined {
  const tellsApart = (row: GridRow): boolean => {
    const ids = spreadIds(row, frame.titles.length);
    const distinct = new Set(mainColumns.map((at) => ids[at]));
    return distinct.size === mainColumns.length && !distinct.has('');
  };
  const rows = [...frame.below, ...frame.above.toReversed()].filter(tellsApart);
  return labelledIdRow(rows, vocabulary) ?? rows[0];
}

function namedLayout(grid: Grid, frame: Frame, vocabulary: Vocabulary): Layout {
  const { titles } = frame;
  const columns = valueColumns(frame);
  const mains = columns.filter((at) => namesMainFigure(vocabulary, titles[at]));
  const repeats = mains.filter((at) => titles[at] === titles[mains[0]]);
  const idRow = repeats.length > 1 ? rowOfIds(frame, vocabulary, repeats) : undefined;
  if (idRow) {
    const ids = spreadIds(idRow, titles.length);
    return fromLabels(grid, frame, vocabulary, new Map(columns.map((at) => [at, { id: ids[at], figure: titles[at] }])));
  }
  const sample = sampleOf(grid, frame);
  const idColumns = columns.filter((at) => vocabulary.match(titles[at])?.name === 'id');
  // A database's "id" that numbers the rows is not the instrument.
  const countsUp = (at: number): boolean =>
    sample.every((row, place) => Number(row.cells[at]) === Number(sample[0].cells[at]) + place);
  const numbering = idColumns.length > 1 && sample.length > 2 ? idColumns.find(countsUp) : undefined;
  const unnumbered = columns.filter((at) => at !== numbering);
  const places = vocabulary.locate(grid, titles, unnumbered);
  // Beside a volume and a day's range, "Value" is the money traded, and the close has a header that we do not know.
  const isTurnover =
    /^value/i.test(titles[places.get('close') ?? -1] ?? '') && places.has('volume') && !namesClose(grid);
  if (isTurnover && titles.some(OTHER_QUOTES.knows)) throw missingColumn(grid.path, 'close', frame.header);
  const idAt = places.get('id');
  const id = idAt === undefined ? idInTitle([...frame.above, ...frame.below], vocabulary) : undefined;
  return { ...frame, series: [{ id, idAt, dateAt: frame.dateColumns[0], places }], figures: titles };
}

/** The figure that a file's name, a sheet's name or a title speaks of. */
export function figureInText(text: string): WideFigure | undefined {
  const hint = folded(text);
  if (/(market|mkt|(?<![a-z])m).?cap|market.?val|marktkap|capitali[sz]a/.test(hint)) return 'market_cap';
  if (/price|close|px.last|kurs|cours|precio/.test(hint)) return 'close';
  return /volume/.test(hint) ? 'volume' : undefined;
}

export const hintedFigure = ({ path }: Grid, { above }: Frame): WideFigure | undefined =>
  figureInText([basename(path), ...above.flatMap(titlesOf)].join(' '));

function wideLayout(grid: Grid, frame: Frame, vocabulary: Vocabulary, given?: WideFigure): Layout {
  const titles = titlesOf(labelledIdRow([frame.header, ...frame.above, ...frame.below], vocabulary) ?? frame.header);
  const sample = sampleOf(grid, frame);
  const holdsWords = (at: number): boolean =>
    !sample.some((row) => isNumberCell(row.cells[at])) && sample.some((row) => !isMissing(cleanText(row.cells[at])));
  const named = valueColumns(frame).filter(
    (at) => titles[at] && !/^(Unnamed: \d+|#ERROR|TIME PERIOD)$/.test(titles[at]),
  );
  const split = new Map(named.map((at) => [at, splitLabel(titles[at], vocabulary)]));
  const isSplit = [...split.values()].some((label) => namesMainFigure(vocabulary, label?.figure));
  // A capital-letter "LOW" or "BID" may be a ticker, but not two of them.
  const quoteWords = named.filter((at) => vocabulary.knows(titles[at]) || OTHER_QUOTES.knows(titles[at]));
  const isAboutOne = quoteWords.length > 1 || quoteWords.some((at) => /\p{Ll}/u.test(titles[at]) || holdsWords(at));
  const columns = named.filter((at) => !holdsWords(at));
  // This throws if the header that `--column` names is not there.
  if (namesClose(grid) && !isSplit) vocabulary.locate(grid, titles);
  if (columns.length === 0 || (isAboutOne && !isSplit)) throw missingColumn(grid.path, 'close', frame.header);

  const wordy = named.filter(holdsWords).map((at) => quoted(titles[at]));
  if (wordy.length > 0) grid.options.note?.(`${grid.path}: left out ${listed(wordy)}, with no numbers under it.`);

  const wideFigure = given ?? hintedFigure(grid, frame) ?? 'close';
  const labels = new Map(
    columns.map((at) => [at, (isSplit && split.get(at)) || { id: titles[at], figure: wideFigure }]),
  );
  const twice = columns.find(
    (at) => titles.indexOf(titles[at]) !== at && !frame.dateColumns.includes(titles.indexOf(titles[at])),
  );
  if (twice !== undefined)
    throw new InputError(`${grid.path} has two columns named ${quoted(titles[twice])}. Remove one.`);
  return { ...fromLabels(grid, frame, vocabulary, labels), wideFigure: isSplit ? undefined : wideFigure };
}

/** `figure` says what the numbers are, where the headers are ids alone or a bare "Value". */
export function findLayout(grid: Grid, vocabulary: Vocabulary, figure?: WideFigure): Layout {
  const frame = findFrame(grid, vocabulary);
  if (!frame.namesFigures) return wideLayout(grid, frame, vocabulary, figure);
  const layout = namedLayout(grid, frame, vocabulary);
  if (!figure || figure === 'close') return layout;
  for (const { places } of layout.series) {
    const at = places.get('close');
    if (at === undefined || places.has(figure)) continue;
    places.set(figure, at);
    places.delete('close');
  }
  return layout;
}
