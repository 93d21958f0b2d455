import { InputError } from '../../core/errors.js';
import { listed, quoted } from '../../core/text.js';
import { checkHeldSize } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { fileChunks, peek, startsWith, unzipped, type Chunks } from './bytes.js';
import { decodedText } from './decode.js';
import { DelimitedText } from './delimited.js';
import { headerScore, readHead, type Batches, type GridRow, type KnowsHeader, type Sheet } from './row.js';

/** A file as rows of cells, with its packing, encoding and delimiter dealt with. Blank rows are left out. */
export interface Grid {
  path: string;
  options: ReadOptions;
  /** Undefined for a workbook. */
  delimiter?: string;
  /** The name of a workbook's sheet. */
  sheet?: string;
  /** The first rows, in which to look for the header. */
  head: GridRow[];
  rest: Batches;
}

/** One of the tables of a file: its text, a sheet of a workbook, or a file in a zip archive. */
export interface Part {
  name: string;
  isSheet?: boolean;
  isHidden?: boolean;
  open(): Promise<Grid>;
}

/** A file with nothing in it, as a failed download leaves. */
export class EmptyFileError extends InputError {}

/** Not Excel's lock files, macOS's shadow files, or the descriptions that vendors pack beside their tables. */
export function isTableName(name: string): boolean {
  return /\.((csv|tsv)(\.gz)?|txt|xlsx?)$/i.test(name) && !/(^|\/)(~\$|\._|readme|licen[cs]e)|\[DES\]/i.test(name);
}

function refuseBinary(path: string, opening: Buffer): void {
  const start = opening.subarray(0, 1024);
  const controls = start.filter((byte) => byte > 0 && byte < 9).length;
  const isUtf16 =
    startsWith(opening, 0xff, 0xfe) || startsWith(opening, 0xfe, 0xff) || start[1] === 0 || start[0] === 0;
  if ((controls > 4 && !isUtf16) || /^(%PDF|PAR1|SQLite format)/.test(start.toString('latin1'))) {
    throw new InputError(`${path} is not a table that Tailwatch reads. Give CSV, TSV, xlsx or xls, or a zip of them.`);
  }
}

async function whole(path: string, chunks: Chunks): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    checkHeldSize(path, (bytes += chunk.length));
    pieces.push(chunk);
  }
  return Buffer.concat(pieces);
}

/** Finds the tables in a file by its content. The readers of workbooks and archives load only when there is one. */
class Opener {
  readonly closer = new AbortController();

  constructor(
    private readonly options: ReadOptions,
    private readonly knows: KnowsHeader,
  ) {}

  async partsOf(path: string, source: Chunks, isPacked = false): Promise<Part[]> {
    const { options, knows, closer } = this;
    const [opening, chunks] = await peek(unzipped(path, source, closer.signal));
    const gridOf = async (rest: Batches): Promise<Grid> => ({ path, options, head: await readHead(rest), rest });
    const asPart = ({ name, isHidden, rows }: Sheet): Part => {
      return { name, isHidden, isSheet: true, open: async () => ({ ...(await gridOf(rows())), sheet: name }) };
    };
    // Many a site's "xls" is a web page of one table.
    const isPage = /\.xls$/i.test(path) && /^\W*<[!?a-z][^]*<table/i.test(opening.toString('latin1'));
    if (isPage || startsWith(opening, 0xd0, 0xcf, 0x11, 0xe0)) {
      const { oldSheets } = await import('./old-workbook.js');
      return oldSheets(path, await whole(path, chunks), isPage, options).map(asPart);
    }
    if (startsWith(opening, 0x50, 0x4b, 3, 4)) {
      const [{ Archive }, { sheetsOf }] = await Promise.all([import('./archive.js'), import('./workbook.js')]);
      const zip = await Archive.open(path, isPacked ? await whole(path, chunks) : undefined, closer.signal);
      const sheets = await sheetsOf(zip, options.progress);
      if (sheets.length > 0) return sheets.map(asPart);
      const names = isPacked ? [] : zip.names().filter(isTableName);
      if (names.length === 0) throw new EmptyFileError(`${path} is an archive with no CSV, TSV or Excel table in it`);
      return names.map((name) => ({ name, open: () => this.packed(`${path}/${name}`, zip.unpacked(name)) }));
    }
    refuseBinary(path, opening);
    const text = new DelimitedText(path, knows);
    const rows = text.batches(decodedText(path, chunks, options, knows, text.linesSeen));
    return [{ name: path, open: async () => ({ ...(await gridOf(rows)), delimiter: text.delimiter }) }];
  }

  private async packed(path: string, chunks: Chunks): Promise<Grid> {
    return (await this.choose(path, await this.partsOf(path, chunks, true))).open();
  }

  /** The part that `--sheet` names, or else the only one with data. */
  async choose(path: string, parts: Part[]): Promise<Part> {
    const { sheet } = this.options;
    const names = (some: Part[]): string[] => some.map((part) => quoted(part.name));
    if (sheet !== undefined && (parts[0].isSheet || parts.length > 1)) {
      const named = parts.find((part) => part.name.toLowerCase() === sheet.toLowerCase());
      if (!named) throw new InputError(`${path} has no sheet ${quoted(sheet)}, only ${listed(names(parts), 20)}`);
      return named;
    }
    const visible = parts.filter((part) => !part.isHidden);
    if (visible.length <= 1) return visible[0] ?? parts[0];
    const scores: number[] = [];
    for (const part of visible) {
      const { head, rest } = await part.open();
      await rest.return();
      const rows = head.map((row) => row.cells);
      scores.push(head.length === 0 ? -1 : Math.min(headerScore(rows, this.knows), 1));
    }
    const best = visible.filter((_, at) => scores[at] === Math.max(...scores));
    if (best.length === 1) return best[0];
    throw new InputError(`${path} has several tables: ${listed(names(best), 20)}. Pick one with --sheet NAME.`);
  }
}

type Picker = (parts: Part[]) => Part[] | undefined;

/** The tables of a file that `pick` gives, or else its one table. Each is closed when the loop moves on or ends. */
export async function* gridsIn(
  path: string,
  options: ReadOptions,
  knows: KnowsHeader,
  pick?: Picker,
): AsyncGenerator<Grid> {
  const opener = new Opener(options, knows);
  let grid: Grid | undefined;
  try {
    const parts = await opener.partsOf(path, fileChunks(path, opener.closer.signal, options.progress));
    for (const part of pick?.(parts) ?? [await opener.choose(path, parts)]) {
      await grid?.rest.return();
      yield (grid = await part.open());
    }
  } finally {
    await grid?.rest.return();
    opener.closer.abort();
  }
}

export const emptyFile = (path: string): Error => new EmptyFileError(`${path} is empty: it has no header and no rows`);

/** Opens the one table of a file for `work`, and closes it however that ends. */
export async function withGrid<Result>(
  path: string,
  options: ReadOptions,
  knows: KnowsHeader,
  work: (grid: Grid) => Promise<Result>,
): Promise<Result> {
  for await (const grid of gridsIn(path, options, knows)) if (grid.head.length > 0) return await work(grid);
  throw emptyFile(path);
}
