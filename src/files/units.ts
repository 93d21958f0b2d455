// What the bare numbers of a column are in.
import { InputError } from '../core/errors.js';
import { minorUnitOf, type MinorUnit } from '../core/minor-units.js';
import { quoted } from '../core/text.js';
import { scaleOfWord } from './cells/numbers.js';
import type { NumberColumn } from './cells/reader.js';
import type { Grid } from './grid/grid.js';
import type { GridRow } from './grid/row.js';
import { isUnitWord, titlesOf, wordsOf } from './headers.js';
import type { Unit } from './spec.js';

const MONEY_POWERS = { units: 0, thousands: 3, 'ten-thousands': 4, millions: 6, billions: 9 };
const SCALE_IN_TITLE =
  /(?:\bin (?:\S{1,4} )?|\b(?:USD|EUR|GBP|CHF) ?|\p{Sc} ?)(thousands|[mb]illions|crores?|lakhs?|[mb]n)\b/iu;
/** Mainland China's lot, and Taiwan's. */
const LOTS = new Map(Object.entries({ 手: 100, 張: 1000 }));

/** The minor unit that a header or a cell names, by its code or in words. Cents alone name no currency. */
export function minorUnitIn(text: string): MinorUnit | undefined {
  const coded = text.replace(/pence|\(p\)|(?<=\d ?)p$/i, ' GBX ').replace(/agorot|אגורות|0\.01 ?(NIS|ILS)/i, ' ILA ');
  const named = (coded.match(/[a-z]+/gi) ?? []).map(minorUnitOf).find(Boolean);
  return named ?? (/\b[Cc]ents\b|\(c\)/.test(text) ? { currency: '', power: -2, name: 'cents' } : undefined);
}

/** What a line above the header, such as "Currency in GBp" or "Currency, GBp, USD", says of a column. */
function currencyAbove(above: readonly GridRow[], at: number): string {
  const own = (cells: string[]): string => (cells.filter(Boolean).length > 2 ? (cells[at] ?? '') : cells.join(' '));
  const lines = above.map(titlesOf).filter(([label]) => /currency|crncy|prices? in/i.test(label ?? ''));
  return lines.map((cells) => own(cells).replace(/^.*(currency|crncy|prices? in)/i, '')).join(' ');
}

function statedPower(words: string[]): number | undefined {
  const unitWords = words.slice(words.findLastIndex((word) => !isUnitWord(word)) + 1);
  return unitWords.map(scaleOfWord).find((power) => power !== undefined);
}

/** What a title such as "All figures in EUR thousands" says of the money below it. */
function powerInTitle(above: readonly GridRow[]): number | undefined {
  const text = above.flatMap(titlesOf).join(' ');
  const word = SCALE_IN_TITLE.exec(text)?.[1];
  return word === undefined ? undefined : scaleOfWord(word);
}

interface Evidence {
  /** The header, with the cell under it where there is a row of units. */
  title: string;
  above?: readonly GridRow[];
  /** The flag that states this column's unit. */
  flag?: 'capUnit' | 'reportUnit';
}

/** Works out what a column's bare numbers are in: a flag goes first, then the header, then a title above it. */
export function numberColumn(grid: Grid, at: number, unit: Unit | undefined, evidence: Evidence): NumberColumn {
  const words = wordsOf(evidence.title);
  if (unit === 'fraction') {
    const stated =
      grid.options.ratioUnit ?? (words.some((word) => /^(pct|percent)$/.test(word)) ? 'percent' : undefined);
    return { at, unit, power: stated === 'percent' ? -2 : 0, isUnitStated: stated !== undefined };
  }
  const power = statedPower(words) ?? 0;
  if (unit === 'amount') return { at, unit, power, isUnitStated: true };
  if (unit === 'price') {
    const minor = minorUnitIn(evidence.title) ?? minorUnitIn(currencyAbove(evidence.above ?? [], at));
    return { at, unit, power: power + (minor?.power ?? 0), isUnitStated: true, minor };
  }
  if (unit === 'shares') {
    const lot = grid.options.lotSize ?? words.map((word) => LOTS.get(word)).find(Boolean);
    if (!lot && words.some((word) => /^lots?$/.test(word))) {
      throw new InputError(
        `${grid.path}: ${quoted(evidence.title)} counts lots. Give the shares in one with --lot-size.`,
      );
    }
    return { at, unit, power: power + Math.log10(lot ?? 1), isUnitStated: lot !== undefined || power !== 0 };
  }
  if (unit !== 'millions') return { at, unit, power: 0, isUnitStated: false };
  const flag = evidence.flag && grid.options[evidence.flag];
  const stated = flag ? MONEY_POWERS[flag] : (statedPower(words) ?? powerInTitle(evidence.above ?? []));
  return { at, unit, power: (stated ?? 6) - 6, isUnitStated: stated !== undefined };
}
