// The countries, years and indicators that the index is built on.
import { InputError, type Note } from '../../core/errors.js';
import { compareText } from '../../core/text.js';

export interface CountryRow {
  country: string;
  /** By variable; absent or NaN where missing. */
  values: ReadonlyMap<string, number>;
  /** Where it came from, such as a file and line, for messages. */
  source?: string;
}

export interface CountryYearRow extends CountryRow {
  year: number;
}

export interface Panel {
  countries: string[];
  indicators: string[];
  years: number[];
  /** Laid out as `cellOf` says; NaN where missing. */
  values: Float64Array;
}

export interface PanelOptions {
  /** By default, the span of years in which at least half as many countries report as in the fullest. */
  from?: number;
  to?: number;
  /** A country that lacks more than this share of its cells is dropped. */
  maxMissing?: number;
  note?: Note;
}

/** The indicator that gives each component its sign. */
export const ANCHOR = 'capital_to_assets';
export const DEFAULT_MAX_MISSING = 0.3;

export function cellOf(panel: Panel, country: number, indicator: number, year: number): number {
  return (country * panel.indicators.length + indicator) * panel.years.length + year;
}

/** The places of a cell's country, indicator and year. */
export function placesOf({ indicators, years }: Panel, cell: number): [number, number, number] {
  const series = Math.floor(cell / years.length);
  return [Math.floor(series / indicators.length), series % indicators.length, cell % years.length];
}

export function observedCells({ values }: Panel): number[] {
  return [...values.keys()].filter((cell) => !Number.isNaN(values[cell]));
}

export function variablesOf(rows: readonly CountryRow[]): string[] {
  return [...new Set(rows.flatMap(({ values }) => [...values.keys()]))];
}

export function keyOf(country: string, year?: number): string {
  return year === undefined ? country : `${country} in ${year}`;
}

/** Indexes the rows by `keyOf`, and refuses two with one key. */
export function indexRows<Row extends CountryRow & { year?: number }>(rows: readonly Row[]): Map<string, Row> {
  const index = new Map<string, Row>();
  for (const row of rows) {
    const key = keyOf(row.country, row.year);
    if (index.has(key)) throw new InputError(`${row.source ? `${row.source}: ` : ''}${key} has two rows. Keep one.`);
    index.set(key, row);
  }
  return index;
}

export function valueIn(row: CountryRow | undefined, variable: string): number {
  const value = row?.values.get(variable) ?? NaN;
  return Number.isFinite(value) ? value : NaN;
}

function chooseYears(rows: readonly CountryYearRow[], options: PanelOptions): number[] {
  const reporting = new Map<number, number>();
  for (const { year, values } of rows) {
    if ([...values.values()].some(Number.isFinite)) reporting.set(year, (reporting.get(year) ?? 0) + 1);
  }
  if (reporting.size === 0) throw new InputError('Too few countries: the table of soundness indicators has no values.');
  const fullest = Math.max(...reporting.values());
  const covered = [...reporting].filter(([, count]) => count >= fullest / 2).map(([year]) => year);
  const { from = Math.min(...covered), to = Math.max(...covered) } = options;
  const held = `Most countries report from ${Math.min(...covered)} to ${Math.max(...covered)}.`;
  if (to <= from) {
    throw new InputError(
      `Too few years from ${from} to ${to}: the index needs two, as it uses yearly changes. ${held}`,
    );
  }
  const years = Array.from({ length: to - from + 1 }, (_, offset) => from + offset);
  const empty = years.find((year) => !reporting.has(year));
  if (empty !== undefined) throw new InputError(`No country has data for ${empty}. Choose other years. ${held}`);
  return years;
}

/** A gap can be imputed only if some country reports that indicator in that year. */
function checkCoverage(panel: Panel): void {
  panel.indicators.forEach((name, indicator) => {
    const empty = panel.years.filter((_, year) =>
      panel.countries.every((_, country) => Number.isNaN(panel.values[cellOf(panel, country, indicator, year)])),
    );
    if (empty.length === 0) return;
    throw new InputError(
      `The indicator ${name} is missing for every country kept in ${empty.join(', ')}. ` +
        'Give it, remove its column, or choose other years.',
    );
  });
}

export function buildPanel(rows: readonly CountryYearRow[], options: PanelOptions = {}): Panel {
  const { maxMissing = DEFAULT_MAX_MISSING, note } = options;
  const years = chooseYears(rows, options);
  const indicators = variablesOf(rows);
  if (!indicators.includes(ANCHOR)) {
    throw new InputError(`The indicator ${ANCHOR} is missing. Add it: it gives the index its sign.`);
  }
  const index = indexRows(rows);
  const cellsOf = (country: string): number[] =>
    indicators.flatMap((name) => years.map((year) => valueIn(index.get(keyOf(country, year)), name)));
  const isKept = (country: string): boolean =>
    cellsOf(country).filter(Number.isNaN).length / (indicators.length * years.length) <= maxMissing;
  const panelOf = (countries: string[]): Panel => {
    return { countries, indicators, years, values: Float64Array.from(countries.flatMap(cellsOf)) };
  };

  const all = [...new Set(rows.map(({ country }) => country))].sort(compareText);
  // An empty indicator would get every country dropped, so it is checked first, for a clearer message.
  checkCoverage(panelOf(all));
  const panel = panelOf(all.filter(isKept));
  const limit = `${Number((maxMissing * 100).toPrecision(6))}% of their cells from ${years[0]} to ${years.at(-1)}`;
  const needed = Math.max(indicators.length + 1, 3);
  if (panel.countries.length < needed) {
    throw new InputError(
      `Too few countries: ${panel.countries.length} of ${all.length} lack at most ${limit}, and the index needs ` +
        `${needed}. Add countries, choose other years, or allow more to be missing.`,
    );
  }
  checkCoverage(panel);
  const dropped = all.filter((country) => !isKept(country));
  if (dropped.length > 0) note?.(`Dropped the countries that lack over ${limit}: ${dropped.join(', ')}.`);
  return panel;
}
