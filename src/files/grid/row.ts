/** Only a workbook knows that a cell is a number. Its date cells arrive as YYYY-MM-DD. */
export type RawCell = string | number;

export interface GridRow {
  line: number;
  cells: RawCell[];
}

/** Rows travel in batches, since waiting on each would cost more than reading it. */
export type Batches = AsyncGenerator<GridRow[], void>;

// eslint-disable-next-line @typescript-eslint/require-await
export async function* batchesOf(...batches: GridRow[][]): Batches {
  yield* batches;
}

export interface Sheet {
  name: string;
  isHidden: boolean;
  rows: () => Batches;
}

/** Whether a header is one that the caller is looking for. It guides the choice of code page, delimiter and sheet. */
export type KnowsHeader = (title: string) => boolean;

/** The header must lie within this many rows of the top. */
export const HEAD_ROWS = 200;

export function isBlank(cell: RawCell | undefined): boolean {
  return cell === undefined || (typeof cell === 'string' && cell.trim() === '');
}

/** The most headers that any one row has of those we know. */
export function headerScore(rows: readonly (readonly RawCell[])[], knows: KnowsHeader): number {
  const isKnown = (cell: RawCell): boolean => typeof cell === 'string' && /\p{L}/u.test(cell) && knows(cell);
  return Math.max(0, ...rows.map((cells) => cells.filter(isKnown).length));
}
