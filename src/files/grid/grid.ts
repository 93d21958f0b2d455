// Opens a file of any format as rows of cells. Every reader of tables starts here.
import { InputError } from '../../core/errors.js';
import { listed, quoted } from '../../core/text.js';
import { checkSize } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { fileChunks, peek, unzipped, type Chunks } from './bytes.js';
import { textLines } from './decode.js';
import { DelimitedText } from './delimited.js';
import { headerScore, HEAD_ROWS, type Batches, type GridRow, type KnowsHeader, type Sheet } from './row.js';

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

/** For `catch`: gives back the error of an empty file, and throws any other. */
export function emptyOnly(error: unknown): EmptyFileError {
  if (error instanceof EmptyFileError) return error;
  throw error;
}

/** Not Excel's lock files, macOS's shadow files, or the descriptions that vendors pack beside their tables. */
export function isTableName(name: string): boolean {
  return /\.((csv|tsv)(\.gz)?|txt|xlsx?)$/i.test(name) && !/(^|\/)(~\$|\._|readme|licen[cs]e)|\[DES\]/i.test(name);
}

async function whole(path: string, chunks: Chunks): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    checkSize(path, (bytes += chunk.length), 'held');
    pieces.push(chunk);
  }
  return Buffer.concat(pieces);
}

/** Finds the tables in one file by its content. The readers of workbooks and archives load only when there is one. */
export class TableFile {
  private readonly closer = new AbortController();
  private lastOpened?: Batches;

  constructor(
    readonly path: string,
    private readonly options: ReadOptions,
    private readonly knows: KnowsHeader,
  ) {}

  /** Opening a part closes the one before. `packed` is the content of a file that lies in an archive. */
  async parts(path = this.path, packed?: Chunks): Promise<Part[]> {
    const { options, knows } = this;
    const { signal } = this.closer;
    const [opening, chunks] = await peek(unzipped(path, packed ?? fileChunks(path, signal, options.progress), signal));
    const asPart = ({ name, isHidden, rows }: Sheet): Part => {
      return { name, isHidden, isSheet: true, open: async () => ({ ...(await this.grid(path, rows())), sheet: name }) };
    };
    // Many a site's "xls" is a web page of one table.
    const isPage = /\.xls$/i.test(path) && /^\W*<[!?a-z][^]*<table/i.test(opening);
    if (isPage || opening.startsWith('\xd0\xcf\x11\xe0')) {
      const { oldSheets } = await import('./old-workbook.js');
      return oldSheets(path, await whole(path, chunks), isPage, options).map(asPart);
    }
    if (opening.startsWith('PK\x03\x04')) {
      const [{ Archive }, { sheetsOf }] = await Promise.all([import('./archive.js'), import('./workbook.js')]);
      const zip = await Archive.open(path, packed && (await whole(path, chunks)), signal);
      const sheets = await sheetsOf(zip, options.progress);
      if (sheets.length > 0) return sheets.map(asPart);
      const names = packed ? [] : zip.names().filter(isTableName);
      if (names.length === 0) throw new EmptyFileError(`${path} is an archive with no CSV, TSV or Excel table in it`);
      const open = async (name: string): Promise<Grid> =>
        (await this.choose(await this.parts(`${path}/${name}`, zip.unpacked(name)), `${path}/${name}`)).open();
      return names.map((name) => ({ name, open: () => open(name) }));
    }
    const text = new DelimitedText(path);
    const rows = text.rows(textLines(path, chunks, options, knows), knows);
    return [{ name: path, open: async () => ({ ...(await this.grid(path, rows)), delimiter: text.delimiter }) }];
  }

  private async grid(path: string, rest: Batches): Promise<Grid> {
    await this.lastOpened?.return();
    this.lastOpened = rest;
    let head: GridRow[] = [];
    while (head.length < HEAD_ROWS) {
      const next = await rest.next();
      if (next.done) break;
      head = head.concat(next.value);
    }
    if (head.length === 0) throw new EmptyFileError(`${path} is empty: it has no header and no rows`);
    return { path, options: this.options, head, rest };
  }

  /** The part that `--sheet` names, or else the only one with data. */
  async choose(parts: Part[], path = this.path): Promise<Part> {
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
      const grid = await part.open().catch(emptyOnly);
      const rows = 'head' in grid ? grid.head.map((row) => row.cells) : undefined;
      scores.push(rows ? Math.min(headerScore(rows, this.knows), 1) : -1);
    }
    const best = visible.filter((_, at) => scores[at] === Math.max(...scores));
    if (best.length === 1) return best[0];
    throw new InputError(`${path} has several tables: ${listed(names(best), 20)}. Pick one with --sheet NAME.`);
  }

  async close(): Promise<void> {
    await this.lastOpened?.return();
    this.closer.abort();
  }
}

/** Opens the one table of a file for `work`, and closes it however that ends. */
export async function withGrid<Result>(
  path: string,
  options: ReadOptions,
  knows: KnowsHeader,
  work: (grid: Grid) => Promise<Result>,
): Promise<Result> {
  const file = new TableFile(path, options, knows);
  try {
    return await work(await (await file.choose(await file.parts())).open());
  } finally {
    await file.close();
  }
}
