// Sizes the board's tiles so that all of them fit, and the riskiest get the room. Lengths are in rem.

export interface BandLayout {
  columns: number;
  tileWidth: number;
  tileHeight: number;
  /** Of the whole band. */
  height: number;
}

export const TILE_GAP = 0.1875;
export const BAND_GAP = 0.5;
const NARROWEST = 3.8;
const WIDEST = 17;
const ASPECT = 0.43;
const LEAST_BAND_HEIGHT = 1.9;
/** How much wider the tiles of the first bands are than the rest. */
const EMPHASIS = [1.6, 1.3];
const MOST_STRETCH = 1.3;
const SCALE_STEP = 0.05;

const widthAmong = (columns: number, width: number): number => (width + TILE_GAP) / columns - TILE_GAP;

function bandAt(count: number, wanted: number, width: number, stretch: number): BandLayout {
  const size = Math.min(WIDEST, Math.max(NARROWEST, wanted));
  const columns = Math.max(1, Math.floor((width + TILE_GAP) / (size + TILE_GAP)));
  const tileHeight = size * ASPECT * stretch;
  const height = Math.max(LEAST_BAND_HEIGHT, Math.ceil(count / columns) * (tileHeight + TILE_GAP) - TILE_GAP);
  return { columns, tileWidth: widthAmong(columns, width), tileHeight, height };
}

export function heightOf(bands: readonly BandLayout[]): number {
  return bands.reduce((sum, band) => sum + band.height + BAND_GAP, -BAND_GAP);
}

/** `counts` are the bands' banks, riskiest first. Where even the smallest tiles do not fit, the board scrolls. */
export function layOutBands(counts: readonly number[], width: number, height: number): BandLayout[] {
  const at = (scale: number, stretch = 1): BandLayout[] =>
    counts.map((count, band) => bandAt(count, scale * (EMPHASIS[band] ?? 1), width, stretch));
  let scale = WIDEST;
  while (scale * EMPHASIS[0] > NARROWEST && heightOf(at(scale)) > height) scale -= SCALE_STEP;
  let stretch = MOST_STRETCH;
  while (stretch > 1 && heightOf(at(scale, stretch)) > height) stretch = Math.max(1, stretch - 0.01);
  // A handful of banks would leave most of the width bare.
  const mostColumns = Math.max(2, ...counts);
  return at(scale, stretch).map((band) =>
    band.columns > mostColumns ? { ...band, columns: mostColumns, tileWidth: widthAmong(mostColumns, width) } : band,
  );
}
