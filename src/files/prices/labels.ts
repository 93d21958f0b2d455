// Which instrument, and which of its figures, a column of a price file holds.
import { minorUnitOf } from '../../core/minor-units.js';
import * as aliases from '../aliases.js';
import { isCurrencyCode, isMissing } from '../cells/text.js';
import type { GridRow } from '../grid/row.js';
import { titlesOf, Vocabulary } from '../headers.js';
import type { ReadOptions } from '../options.js';

export function priceVocabulary(options: ReadOptions): Vocabulary {
  const names = {
    date: aliases.DATE_NAMES,
    id: [...aliases.ID_NAMES, 'company', 'name', 'index name'],
    close: aliases.CLOSE_NAMES,
    adj_close: aliases.ADJUSTED_CLOSE_NAMES,
    volume: aliases.VOLUME_NAMES,
    adj_volume: ['adjusted volume'],
    market_cap: aliases.MARKET_CAP_NAMES,
    bid: aliases.BID_NAMES,
    ask: aliases.ASK_NAMES,
    /** CRSP's shares outstanding, in thousands. */
    shrout: [],
  };
  return new Vocabulary(Object.entries(names), options.column);
}

export const OTHER_QUOTES = new Vocabulary([['quote', aliases.OTHER_QUOTE_NAMES]]);

/** The figures that make a file worth reading as prices. */
export function isMainFigure(name: string | undefined): boolean {
  return name === 'close' || name === 'adj_close' || name === 'market_cap';
}

export const namesMainFigure = (vocabulary: Vocabulary, title = ''): boolean =>
  isMainFigure(vocabulary.match(title)?.name);

export interface Label {
  id: string;
  /** A header that the vocabulary may know. */
  figure: string;
}

const DATASTREAM_TYPES: Partial<Record<string, string>> = {
  P: 'close',
  PI: 'close',
  RI: 'adj_close',
  MV: 'market_cap (millions)',
  VO: 'volume (thousands)',
  PB: 'bid',
  PA: 'ask',
};

function looksLikeTicker(text: string): boolean {
  return (
    /^[\^.]?[A-Z\d][A-Z\d .^=:&/-]*( Equity| Index)?$/.test(text) && !OTHER_QUOTES.knows(text) && !isCurrencyCode(text)
  );
}

/** Splits a header that names both: JPM.Close, Close_JPM, ('Close', 'JPM'), U:JPM(MV), JPMORGAN - MARKET VALUE. */
export function splitLabel(title: string, vocabulary: Vocabulary): Label | undefined {
  const [, code, type] = /^(.+)\(([A-Z]{1,4})\)(~.*)?$/.exec(title) ?? [];
  if (DATASTREAM_TYPES[type]) return { id: code.trim(), figure: DATASTREAM_TYPES[type] };
  const inMinorUnit = /^(.+?) ?\((\w{3})\)$/.exec(title);
  if (inMinorUnit && minorUnitOf(inMinorUnit[2])) {
    const { id, figure } = splitLabel(inMinorUnit[1], vocabulary) ?? { id: inMinorUnit[1], figure: 'close' };
    return { id, figure: `${figure} (${inMinorUnit[2]})` };
  }
  const isFigure = (text: string): boolean => {
    const name = (vocabulary.matchExactly(text) ?? OTHER_QUOTES.matchExactly(text))?.name;
    return name !== undefined && name !== 'id' && name !== 'date';
  };
  const tuple = /^\('(.+)', '(.+)'\)$/.exec(title);
  if (tuple) return isFigure(tuple[1]) ? { id: tuple[2], figure: tuple[1] } : { id: tuple[1], figure: tuple[2] };
  if (title.length > 100 || isFigure(title)) return undefined;
  const labels = [...title.matchAll(/ - |: | \| |[._ ]/g)].flatMap((cut) => {
    const sides = [title.slice(0, cut.index), title.slice(cut.index + cut[0].length)];
    const either = [sides, sides.toReversed()].map(([id, figure]) => ({ id, figure }));
    return either.filter(({ id, figure }) => isFigure(figure) && (cut[0].length > 1 || looksLikeTicker(id)));
  });
  return labels.sort((one, other) => other.figure.length - one.figure.length)[0];
}

/** A row that says of itself that it holds ids, as "Ticker, JPM, JPM" and "Code, U:JPM" do. */
export function labelledIdRow(rows: readonly GridRow[], vocabulary: Vocabulary): GridRow | undefined {
  const ranked = rows.flatMap((row) => {
    const [label, ...ids] = titlesOf(row).filter(Boolean);
    const found = ids.length > 0 && !vocabulary.knows(ids[0]) ? vocabulary.matchExactly(label) : undefined;
    return found?.name === 'id' ? [{ row, rank: found.rank }] : [];
  });
  return ranked.sort((one, other) => one.rank - other.rank)[0]?.row;
}

/** The id over each column, where one cell stands for the columns to its right as well. */
export function spreadIds(row: GridRow, width: number): string[] {
  const titles = titlesOf(row);
  const ids: string[] = [];
  for (let at = 0; at < width; at++) ids.push(titles[at]?.replace(/^Unnamed: .*/, '') || (ids[at - 1] ?? ''));
  return ids;
}

const ID_IN_TITLE =
  /^(?:# ?)?(?:ticker|symbol|ric|security|股票代號) ?: ?(\S.*)$|^(\S+(?: \w\w)? (?:Equity|Index|Curncy))$|^\d+年\d+月 (\w+) /i;

/** The one instrument that the lines around a header name, if they do. */
export function idInTitle(rows: readonly GridRow[], vocabulary: Vocabulary): string | undefined {
  const labelled = labelledIdRow(rows, vocabulary);
  if (labelled) return titlesOf(labelled).filter(Boolean)[1];
  const named = rows.flatMap(titlesOf).map((text) => ID_IN_TITLE.exec(text)?.slice(1).find(Boolean));
  return named.find((id) => id && !isMissing(id));
}
