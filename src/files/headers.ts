// Finds our columns among a file's headers, whatever their spelling, language and unit.
import { InputError } from '../core/errors.js';
import { listed, quoted } from '../core/text.js';
import { dissectDate } from './cells/dates.js';
import { dissectNumber, scaleOfWord } from './cells/numbers.js';
import { cleanText, folded } from './cells/text.js';
import type { Grid } from './grid/grid.js';
import { HEAD_ROWS, type GridRow } from './grid/row.js';
import type { ReadOptions } from './options.js';

const LONGEST_TITLE = 200;
const UNIT_WORD =
  /^(in|of|pct|percent|shares|units?|lcu|utc|gmt|yyyy|mm|dd|us|usd|eur|euro|gbp|gbx|chf|jpy|cad|aud|cny|hkd|inr|sek|nok|dkk|pln|czk|huf|try|rub|brl|mxn|zar|krw|sgd|twd|idr|rmb|ils|nis|0|01|ila|agorot|באגורות|zac|kwd|kwf|usx|p|pence|c|cents|lots?|元|円|股|株|手|張)$/;

export function wordsOf(title: string): string[] {
  if (title.length > LONGEST_TITLE) return [];
  // Alpha Vantage numbers its headers: "4. close".
  return (
    folded(title.replace(/^\s*\d[a-z]?\. /, ''))
      .replaceAll('%', ' pct ')
      .replace(/([千仟万萬亿億])([元円股株手])/g, '$1 $2')
      .match(/[\p{L}\d]+/gu) ?? []
  );
}

/** Equal for headers that differ only in case, accents, spaces and punctuation. */
export function headerKey(title: string): string {
  return wordsOf(title).join('');
}

export function titlesOf(row: GridRow): string[] {
  return row.cells.map(cleanText);
}

export const placeOfTitle = (header: GridRow, title: string): number =>
  titlesOf(header).map(headerKey).indexOf(headerKey(title));

export const isUnitWord = (word: string): boolean => UNIT_WORD.test(word) || scaleOfWord(word) !== undefined;

interface Match {
  name: string;
  /** The lower, the better the header fits. */
  rank: number;
}

const aliasKeys = new Map<string, string>();

/** Remembered, since an import of many files asks for the same few hundred with each. */
function aliasKey(alias: string): string {
  const key = aliasKeys.get(alias) ?? headerKey(alias);
  aliasKeys.set(alias, key);
  return key;
}

/** Tells which of our columns a header stands for. */
export class Vocabulary {
  private readonly names: Set<string>;
  private readonly byKey = new Map<string, Match>();

  /** Each column's other names come best first. `--column` goes before them all, and our own name next. */
  constructor(
    aliases: Iterable<readonly [name: string, aliases: readonly string[]]>,
    private readonly chosen: NonNullable<ReadOptions['column']> = [],
  ) {
    const all = new Map(aliases);
    this.names = new Set(all.keys());
    for (const [name, others] of all) {
      others.forEach((alias, place) => this.byKey.set(aliasKey(alias), { name, rank: place + 1 }));
    }
    for (const name of all.keys()) this.byKey.set(aliasKey(name), { name, rank: 0 });
    for (const [name, header] of chosen) if (all.has(name)) this.byKey.set(headerKey(header), { name, rank: -1 });
    this.byKey.delete('');
  }

  matchExactly(title: string): Match | undefined {
    return this.byKey.get(headerKey(title));
  }

  /** The words of a unit may follow the name, as in "Assets (EUR bn)". Such a header ranks just below the bare one. */
  match(title: string): Match | undefined {
    const words = wordsOf(title);
    for (let penalty = 0; ; penalty = 0.5) {
      const found = this.byKey.get(words.join(''));
      if (found) return { name: found.name, rank: found.rank + penalty };
      if (!isUnitWord(words.pop() ?? '')) return undefined;
    }
  }

  readonly knows = (title: string): boolean => this.match(title) !== undefined;

  /** The names that a row has headers for. */
  namesIn(row: GridRow): Set<string> {
    const words = row.cells.filter((cell) => typeof cell === 'string' && /\p{L}/u.test(cell));
    return new Set(words.flatMap((cell) => this.match(String(cell))?.name ?? []));
  }

  /** The place of each name's best header, among the places given. Two that fit equally are an error. */
  locate(grid: Grid, titles: readonly string[], places: Iterable<number> = titles.keys()): Map<string, number> {
    const best = new Map<string, { at: number; rank: number; rival?: number }>();
    for (const at of places) {
      const found = this.match(titles[at] ?? '');
      if (!found) continue;
      const held = best.get(found.name);
      if (!held || found.rank < held.rank) best.set(found.name, { at, rank: found.rank });
      else if (found.rank === held.rank) held.rival = at;
    }
    for (const [name, { at, rival }] of best) {
      if (rival === undefined) continue;
      const both = `columns ${at + 1} (${quoted(titles[at])}) and ${rival + 1} (${quoted(titles[rival])})`;
      throw new InputError(`${grid.path}: ${both} could both be ${name}. Rename one, or give --column ${name}=HEADER.`);
    }
    for (const [name, header] of this.chosen) {
      // One flag serves all the files of a command, and several of them have these two.
      if (!this.names.has(name) || name === 'id' || name === 'date' || (best.get(name)?.rank ?? 0) < 0) continue;
      const message = `${grid.path} has no header ${quoted(header)}, only ${listed(titles.filter(Boolean).map(quoted), 20)}.`;
      if (name === 'close') throw new InputError(message);
      grid.options.note?.(message);
    }
    return new Map([...best].map(([name, { at }]) => [name, at]));
  }
}

/** The rows that may be the header: those above the first row of data. A repeated row counts only the first time. */
export function possibleHeaders({ head }: Grid): GridRow[] {
  const isData = (row: GridRow): boolean => {
    const [first, ...rest] = titlesOf(row).filter(Boolean);
    return first !== undefined && dissectDate(first) !== undefined && rest.some(dissectNumber);
  };
  const top = head.slice(0, HEAD_ROWS);
  const end = top.findIndex(isData);
  const seen = new Set<string>();
  return top.slice(0, end < 0 ? undefined : end).filter((row) => {
    const text = titlesOf(row).join('\n');
    return !seen.has(text) && seen.add(text);
  });
}

export class MissingColumnError extends InputError {}

export function missingColumn(path: string, name: string, header: GridRow): InputError {
  const titles = listed(titlesOf(header).filter(Boolean).map(quoted), 12);
  return new MissingColumnError(
    `${path} has no column ${name}: line ${header.line} has ${titles}. Add it, or name its header with --column ${name}=HEADER.`,
  );
}
