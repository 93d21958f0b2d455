import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { BankSummary } from '../../../protocol/banks.js';
import { counted } from '../../logic/format.js';
import { currentRating } from '../../logic/ratings.js';
import { BAND_GAP, layOutBands, TILE_GAP, type BandLayout } from '../../logic/tile-layout.js';
import { ratingStyle } from '../../parts/palette.js';
import { useSize } from '../../parts/size.js';
import { clusterCount } from '../../state/live.js';
import { moveAmongTiles } from './arrow-keys.js';
import { Tile } from './tile.js';

interface Band {
  rating: number | null;
  banks: BankSummary[];
}

/** In rem, as is the height from which a label has room for its words. */
const LABEL_WIDTH = 5.4;
const TALL_LABEL = 3.6;

function bandsOf(banks: readonly BankSummary[], clusters: number): Band[] {
  const rated = Array.from({ length: clusters }, (_, at) => ({
    rating: at + 1,
    banks: banks.filter((bank) => currentRating(bank) === at + 1),
  }));
  const rest = banks.filter((bank) => bank.status !== 'rated');
  return rest.length > 0 ? [...rated, { rating: null, banks: rest }] : rated;
}

function Label({ band: { rating, banks }, isTall }: { band: Band; isTall: boolean }): VNode {
  const word = rating === 1 ? 'Riskiest' : rating === clusterCount.value ? 'Safest' : undefined;
  return (
    <div class={`label ${isTall ? 'tall' : ''}`} aria-hidden="true">
      {rating === null ? <small>Unrated</small> : <b>{rating}</b>}
      {isTall && word && <small>{word}</small>}
      {(isTall || rating !== null) && <small>{isTall ? counted(banks.length, 'bank') : `(${banks.length})`}</small>}
    </div>
  );
}

function BandRow({ band, layout, stop }: { band: Band; layout: BandLayout; stop: string }): VNode {
  const { rating, banks } = band;
  const grid = {
    '--tile-height': `${layout.tileHeight}rem`,
    gridTemplateColumns: `repeat(${layout.columns}, minmax(0, 1fr))`,
    gap: `${TILE_GAP}rem`,
  };
  return (
    <div
      class="band"
      role="group"
      aria-label={rating === null ? 'Not rated' : `Rating ${rating}`}
      style={{ ...ratingStyle(rating), height: `${layout.height}rem`, gridTemplateColumns: `${LABEL_WIDTH}rem 1fr` }}
    >
      <Label band={band} isTall={layout.height >= TALL_LABEL} />
      <div class="tiles" style={grid}>
        {banks.map((bank) => (
          <Tile key={bank.id} bank={bank} layout={layout} isStop={bank.id === stop} />
        ))}
        {banks.length === 0 && <p class="muted">None of these banks has this rating.</p>}
      </div>
    </div>
  );
}

export function Bands({ banks }: { banks: readonly BankSummary[] }): VNode {
  const [box, { width, height, rem }] = useSize();
  const [visited, setVisited] = useState<string | undefined>(undefined);
  const bands = bandsOf(banks, clusterCount.value);
  const counts = bands.map((band) => band.banks.length);
  const layouts = useMemo(
    () => layOutBands(counts, width / rem - LABEL_WIDTH, (height - 1) / rem),
    [counts.join(), width, height, rem],
  );
  const stop = (banks.find(({ id }) => id === visited) ?? bands.flatMap((band) => band.banks)[0]).id;

  // A bank that changes its rating or its rank gets a new place in the page, and would lose the focus.
  const hadFocus = box.current?.contains(document.activeElement) ?? false;
  useLayoutEffect(() => {
    if (!hadFocus || box.current?.contains(document.activeElement)) return;
    box.current?.querySelector<HTMLElement>('[tabindex="0"]')?.focus();
  });

  return (
    <div
      ref={box}
      class="bands"
      style={{ gap: `${BAND_GAP}rem` }}
      onKeyDown={(event) => moveAmongTiles(event, event.currentTarget)}
      onFocusIn={({ target }) => setVisited((target as HTMLElement).dataset.bank)}
    >
      {width > 0 && bands.map((band, at) => <BandRow key={band.rating} band={band} layout={layouts[at]} stop={stop} />)}
    </div>
  );
}
