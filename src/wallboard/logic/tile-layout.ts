// Sizes the tiles so that all fit and the riskiest are largest. A band holds one grade or rating. Lengths are in rem.

export interface BandLayout {
  columns: number;
  tileWidth: number;
  tileHeight: number;
  /** Of the whole band. */
  height: number;
  /** How many of its banks get a tile. Where that is not all, the last place is kept for a count of the rest. */
  shown: number;
}

export const TILE_GAP = 0.1875;
export const BAND_GAP = 0.5;
const NARROWEST = 3.8;
const WIDEST = 17;
const ASPECT = 0.43;
const LEAST_BAND_HEIGHT = 1.9;
/** How much wider the tiles of the first bands are than the rest. */
const EMPHASIS = [1.6, 1.3];
/** The least width of those wider tiles, as long as their banks would fit one row. */
const LEAST_EMPHASISED = 6.6;
const MOST_STRETCH = 1.3;
const SCALE_STEP = 0.05;

const widthAmong = (columns: number, width: number): number => (width + TILE_GAP) / columns - TILE_GAP;

const heightOfRows = (rows: number, tileHeight: number): number =>
  Math.max(LEAST_BAND_HEIGHT, rows * (tileHeight + TILE_GAP) - TILE_GAP);

function bandAt(count: number, wanted: number, width: number, stretch: number): BandLayout {
  const size = Math.min(WIDEST, Math.max(NARROWEST, wanted));
  const columns = Math.max(1, Math.floor((width + TILE_GAP) / (size + TILE_GAP)));
  const tileHeight = size * ASPECT * stretch;
  const height = heightOfRows(Math.ceil(count / columns), tileHeight);
  return { columns, tileWidth: widthAmong(columns, width), tileHeight, height, shown: count };
}

export function heightOf(bands: readonly BandLayout[]): number {
  return bands.reduce((sum, band) => sum + band.height + BAND_GAP, -BAND_GAP);
}

/** Takes rows from the safest bands first, and leaves each band one, so that no band is ever out of sight. */
function folded(bands: readonly BandLayout[], height: number): BandLayout[] {
  const result = [...bands];
  for (let at = bands.length - 1; at >= 0; at--) {
    const { shown, columns, tileHeight } = bands[at];
    for (let rows = Math.ceil(shown / columns) - 1; rows >= 1 && heightOf(result) > height; rows--) {
      result[at] = { ...bands[at], height: heightOfRows(rows, tileHeight), shown: rows * columns - 1 };
    }
  }
  return result;
}

/** `counts` are the bands' banks, riskiest first. Where even the smallest tiles do not fit, it folds or overflows. */
export function layOutBands(counts: readonly number[], width: number, height: number, folds = true): BandLayout[] {
  const leastOf = (band: number): number => {
    const count = counts.slice(0, band + 1).reduce((sum, each) => sum + each, 0);
    return band in EMPHASIS && widthAmong(count, width) >= LEAST_EMPHASISED ? LEAST_EMPHASISED : 0;
  };
  const at = (scale: number, stretch = 1): BandLayout[] =>
    counts.map((count, band) => bandAt(count, Math.max(leastOf(band), scale * (EMPHASIS[band] ?? 1)), width, stretch));
  let scale = WIDEST;
  while (scale * EMPHASIS[0] > NARROWEST && heightOf(at(scale)) > height) scale -= SCALE_STEP;
  let stretch = MOST_STRETCH;
  while (stretch > 1 && heightOf(at(scale, stretch)) > height) stretch = Math.max(1, stretch - 0.01);
  // A handful of banks would leave most of the width bare.
  const mostColumns = Math.max(2, ...counts);
  const bands = at(scale, stretch).map((band) =>
    band.columns > mostColumns ? { ...band, columns: mostColumns, tileWidth: widthAmong(mostColumns, width) } : band,
  );
  return folds ? folded(bands, height) : bands;
}
