import { REPORT_FIGURES, type Dataset } from '../../core/data.js';
import type { Progress } from '../../core/errors.js';
import { listed } from '../../core/text.js';
import { FACTORS, INDICATORS, READING_WIDTH, type Indicator } from '../../methods/indicators/catalogue.js';
import { sampleDataset } from '../../methods/clusters/sample.js';
import { info, warning, type Finding } from './finding.js';

/** For each indicator, the share of the rows that a fit would see which have it. */
function presenceOf(data: Dataset, progress?: Progress): (indicator: Indicator) => number {
  const { readings, day } = sampleDataset(data, Infinity, progress);
  const present = new Float64Array(READING_WIDTH);
  for (let at = 0; at < readings.length; at++) if (!Number.isNaN(readings[at])) present[at % READING_WIDTH]++;
  return (indicator) => present[indicator.modelSlot] / Math.max(day.length, 1);
}

const COLUMNS_OF_FILES = {
  'prices.csv': ['volume', 'market_cap', 'bid', 'ask'],
  'fundamentals.csv': REPORT_FIGURES,
};

/** What the lacking indicators need and no supported one has, with the columns gathered by file. */
function inputsNeeded(lacking: Indicator[], supported: Indicator[]): string {
  const partsOf = (indicators: Indicator[]): string[] => indicators.flatMap((indicator) => indicator.needs.split('; '));
  const [wanted, had] = [partsOf(lacking), partsOf(supported)];
  const names = (parts: string[], column: string): boolean => parts.some((part) => part.split(/\W+/).includes(column));
  const byFile = Object.entries(COLUMNS_OF_FILES).flatMap(([file, columns]) => {
    const absent = columns.filter((column) => names(wanted, column) && !names(had, column));
    return absent.length > 0 ? `${absent.join(', ')} in ${file}` : [];
  });
  const everyColumn = Object.values(COLUMNS_OF_FILES).flat();
  const namesNoColumn = (part: string): boolean => !everyColumn.some((column) => names([part], column));
  const inputs = [...byFile, ...wanted.filter((part) => namesNoColumn(part) && !had.includes(part))];
  return [...new Set(inputs.length > 0 ? inputs : wanted)].join('; ');
}

/** One finding for each of the ten factors: whether a fit would have it, and which input would bring the rest. */
export function factorSupport(data: Dataset, progress?: Progress): Finding[] {
  const presence = presenceOf(data, progress);
  const needed = data.settings.clustering.min_presence;
  const supported = INDICATORS.filter((indicator) => presence(indicator) >= needed);
  return FACTORS.map(({ name, label }): Finding => {
    const all = INDICATORS.filter((indicator) => indicator.factor === name);
    const lacking = all.filter((indicator) => presence(indicator) < needed);
    if (lacking.length === 0) return info('factor', name, `Supported: ${label}, with all ${all.length} indicators.`);
    const needs = `Needs ${inputsNeeded(lacking, supported)}.`;
    if (lacking.length < all.length) {
      const names = lacking.map((indicator) => indicator.name);
      return info('factor', name, `Supported in part: ${label}, without ${listed(names, 4)}. ${needs}`);
    }
    const best = Math.floor(100 * Math.max(...all.map(presence)));
    const share = best > 0 ? ` (in ${best}% of the rows, of ${100 * needed}% needed)` : '';
    return warning('factor', name, `Missing: ${label}${share}. ${needs}`);
  });
}
