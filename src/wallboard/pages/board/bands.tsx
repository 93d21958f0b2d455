import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { counted } from '../../../core/text.js';
import type { BankSummary } from '../../../protocol/banks.js';
import { GRADES, type Grade } from '../../../protocol/grades.js';
import { byDanger, currentGrade, currentRating } from '../../logic/condition.js';
import { BAND_GAP, layOutBands, TILE_GAP, type BandLayout } from '../../logic/tile-layout.js';
import { gradeStyle, ratingStyle, type LevelStyle } from '../../parts/palette.js';
import { useSize } from '../../parts/size.js';
import { clusterCount, sealedDate } from '../../state/live.js';
import { parameter, setParameters } from '../../state/route.js';
import { showsRatings } from '../../state/scale.js';
import { moveAmongTiles } from './arrow-keys.js';
import { Tile } from './tile.js';

interface Band {
  /** For screen readers. */
  name: string;
  /** A grade or a rating; none for the banks that lack one. */
  level?: string;
  word: string | undefined;
  style: LevelStyle;
  banks: BankSummary[];
}

/** In rem, as is the height from which a label has room for its words. */
const LABEL_WIDTH = 5.4;
const TALL_LABEL = 3.6;

const GRADE_WORDS: Partial<Record<Grade, string>> = { D: 'Strain', E: 'Distress' };

function gradeBands(unordered: readonly BankSummary[]): Band[] {
  const banks = byDanger(unordered, sealedDate.value);
  return [...GRADES.toReversed(), null].map((grade) => ({
    ...(grade
      ? { name: `Grade ${grade}`, level: grade, word: GRADE_WORDS[grade] }
      : { name: 'No grade', word: 'No grade' }),
    style: gradeStyle(grade),
    banks: banks.filter((bank) => currentGrade(bank) === grade),
  }));
}

function ratingBands(banks: readonly BankSummary[]): Band[] {
  const ratings = Array.from({ length: clusterCount.value }, (_, at) => at + 1);
  const wordOf = (rating: number): string | undefined =>
    rating === 1 ? 'Riskiest' : rating === ratings.length ? 'Safest' : undefined;
  return [...ratings, null].map((rating) => ({
    ...(rating
      ? { name: `Rating ${rating}`, level: `${rating}`, word: wordOf(rating) }
      : { name: 'Not rated', word: 'Unrated' }),
    style: ratingStyle(rating),
    banks: banks.filter((bank) => currentRating(bank) === rating),
  }));
}

function Label({ band: { level, word, banks }, isTall }: { band: Band; isTall: boolean }): VNode {
  return (
    <div class={`label ${isTall ? 'tall' : ''}`} aria-hidden="true">
      {level && <b>{level}</b>}
      {(isTall || !level) && word && <small>{word}</small>}
      {(isTall || level) && <small>{isTall ? counted(banks.length, 'bank') : `(${banks.length})`}</small>}
    </div>
  );
}

function BandRow({ band, layout, tabStop }: { band: Band; layout: BandLayout; tabStop: string | undefined }): VNode {
  const { name, style, banks } = band;
  const hidden = banks.length - layout.shown;
  const grid = {
    '--tile-height': `${layout.tileHeight}rem`,
    gridTemplateColumns: `repeat(${layout.columns}, minmax(0, 1fr))`,
    gap: `${TILE_GAP}rem`,
  };
  return (
    <div
      class={banks.length > 0 ? 'band' : 'band vacant'}
      role="group"
      aria-label={name}
      style={{ ...style, height: `${layout.height}rem`, gridTemplateColumns: `${LABEL_WIDTH}rem 1fr` }}
    >
      <Label band={band} isTall={layout.height >= TALL_LABEL} />
      <div class="tiles" style={grid}>
        {banks.slice(0, layout.shown).map((bank) => (
          <Tile key={bank.id} bank={bank} layout={layout} isTabStop={bank.id === tabStop} />
        ))}
        {hidden > 0 && (
          <button class="more" aria-label={`Show ${hidden} more`} onClick={() => setParameters({ unfold: 'all' })}>
            +{hidden}
          </button>
        )}
        {banks.length === 0 && <p class="muted">None</p>}
      </div>
    </div>
  );
}

export function Bands({ banks }: { banks: readonly BankSummary[] }): VNode {
  const [box, { width, height, rem }] = useSize();
  const [visited, setVisited] = useState<string | undefined>(undefined);
  const bands = (showsRatings.value ? ratingBands : gradeBands)(banks).filter(
    (band) => band.level ?? band.banks.length > 0,
  );
  const isUnfolded = parameter('unfold') === 'all';
  const counts = bands.map((band) => band.banks.length);
  const layouts = useMemo(
    () => layOutBands(counts, width / rem - LABEL_WIDTH, (height - 1) / rem, !isUnfolded),
    [counts.join(), width, height, rem, isUnfolded],
  );
  const shown = bands.flatMap((band, at) => band.banks.slice(0, layouts[at].shown));
  const tabStop = (shown.find(({ id }) => id === visited) ?? shown.at(0))?.id;

  // A bank that changes its grade or its place moves in the page, and would lose the focus.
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
      {width > 0 &&
        bands.map((band, at) => <BandRow key={band.name} band={band} layout={layouts[at]} tabStop={tabStop} />)}
    </div>
  );
}
