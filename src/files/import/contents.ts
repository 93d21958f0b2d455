// Which tables there are to import, and what each holds.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { REPORT_FIGURES } from '../../core/data.js';
import { InputError } from '../../core/errors.js';
import { compareText, listed, quoted } from '../../core/text.js';
import { FX, REPORTS, SPLITS } from '../folder-tables.js';
import { isTableName, type Grid, type Part, type TableFile } from '../grid/grid.js';
import { possibleHeaders, wordsOf } from '../headers.js';
import type { ReadOptions } from '../options.js';
import { isMainFigure, priceVocabulary } from '../prices/labels.js';
import { figureInText, type WideFigure } from '../prices/layout.js';
import { vocabularyOf } from '../table.js';

export const CONTENTS = ['prices', 'market-caps', 'volumes', 'fx', 'reports', 'splits', ...REPORT_FIGURES] as const;
export type Content = (typeof CONTENTS)[number];

/** The flags of `import` that say how to read its files. */
export interface ImportOptions extends ReadOptions {
  id?: string;
  /** What the files hold, where their headers do not say. */
  as?: Content;
  /** The currency of which rates under bare codes buy one unit. */
  base?: string;
  /** The currency of the prices, which may be a minor unit. */
  currency?: string;
  /** The months that `net_income` covers. Only a vendor's layout sets it. */
  incomeMonths?: number | 'year so far';
  /** Set by a vendor's layout whose reports for 1 January only repeat the last year's end. */
  hasOpeningBalances?: boolean;
  keepLast?: boolean;
  keepPadding?: boolean;
}

export type ImportGrid = Grid & { options: ImportOptions };

export const FIGURE_OF: Partial<Record<string, WideFigure>> = {
  prices: 'close',
  'market-caps': 'market_cap',
  volumes: 'volume',
  fx: 'close',
};

/** A folder stands for the tables and archives in it. */
export function expanded(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => isTableName(name.replace(/\.zip$/i, '.csv')));
  if (names.length === 0) throw new InputError(`${path} holds no CSV, TSV, Excel or zip file`);
  return names.sort(compareText).map((name) => join(path, name));
}

/** The figure of reports that a file or a sheet is named after, as in "quarterly-total-assets". */
export function reportFigureIn(name: string): Content | undefined {
  const [words, vocabulary] = [wordsOf(name.replace(/\.\w+$/, '')), vocabularyOf(REPORTS, {})];
  // Only words that leave its meaning alone may come first: "return on assets" are not assets.
  const start = words.findIndex((word) => !/^(wide|banks?|quarterly|annual|book)$/.test(word));
  const found = vocabulary.match(words.slice(start).join(' '))?.name;
  return REPORT_FIGURES.find((figure) => figure === found);
}

function contentNamed(sheet: string): Content | undefined {
  const figure = figureInText(sheet);
  return reportFigureIn(sheet) ?? CONTENTS.find((content) => figure && FIGURE_OF[content] === figure);
}

/** Each file of an archive; each sheet that is named after a figure, if several are; or else the file's one table. */
export async function partsToImport(file: TableFile, { sheet, as, note }: ImportOptions): Promise<Part[]> {
  const parts = await file.parts();
  if (!parts[0].isSheet) return parts;
  const named = parts.filter((part) => !part.isHidden && contentNamed(part.name));
  if (as ?? new Set(named.map((part) => contentNamed(part.name))).size < 2) return [await file.choose(parts)];
  const use = (part: Part): string =>
    `${quoted(part.name)} ${named.includes(part) ? `as ${contentNamed(part.name)}` : 'not at all'}`;
  if (!sheet)
    note?.(`${file.path}: read ${listed(parts.map(use), 20)}. To read a sheet otherwise, give --sheet and --as.`);
  const asNamed = (grid: Grid): ImportGrid => ({
    ...grid,
    options: { ...grid.options, as: contentNamed(grid.sheet ?? '') },
  });
  return (sheet ? [await file.choose(parts)] : named).map((part) => ({
    ...part,
    open: () => part.open().then(asNamed),
  }));
}

/** Which table other than prices a file is, by its header. */
export function tableKind(grid: Grid): 'fx' | 'reports' | 'splits' | undefined {
  const prices = priceVocabulary(grid.options);
  const others = [FX, REPORTS, SPLITS].map((spec) => vocabularyOf(spec, grid.options));
  for (const row of possibleHeaders(grid)) {
    const [fx, reports, splits] = others.map((vocabulary) => vocabulary.namesIn(row));
    if (!reports.has('period_end') && !splits.has('date')) continue;
    const figures = [...prices.namesIn(row)];
    if (fx.has('currency') && fx.has('usd_per_unit')) return 'fx';
    if (figures.includes('close') || figures.includes('adj_close')) return undefined;
    if (REPORT_FIGURES.some((name) => reports.has(name))) return 'reports';
    if (figures.some(isMainFigure)) return undefined;
    if (splits.has('ratio')) return 'splits';
    if (fx.has('currency') && row.cells.length > 2) return 'fx';
  }
  return undefined;
}
