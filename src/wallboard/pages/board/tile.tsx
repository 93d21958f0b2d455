import type { VNode } from 'preact';
import type { BankSummary } from '../../../protocol/banks.js';
import { capitalised, formatDayAndMonth, formatMove } from '../../logic/format.js';
import { bankLink } from '../../logic/links.js';
import { alarmOf, currentGrade, isDistressed } from '../../logic/condition.js';
import type { BandLayout } from '../../logic/tile-layout.js';
import { sealedDate } from '../../state/live.js';
import { showsRatings } from '../../state/scale.js';
import { widthOf } from './lettering.js';
import { describeBank, gradeFlags, priceFlags, priceOf, ratingFlags } from './standing.js';

/** The heights, in rem, from which a tile has room for a second and a third line. */
const TWO_LINES = 2.7;
const THREE_LINES = 4.4;
/** By the number of lines: the id's share of the height, and the room beside it in rem. */
const TYPE_SHARES = [0.76, 0.54, 0.42];
const PADDINGS = [0.55, 1.2, 1.5];
/** The width of one sign, in em. */
const SIGN_WIDTH = 0.52;
const SMALLEST_TYPE = 0.8;
/** Caps the type on a one-line tile, so that a safe bank's id is not larger than a risky bank's. */
const LARGEST_BARE_TYPE = 1.55;

/** The width, in rem, from which the last line has room for two things. */
const ROOMY = 9;

function Details({ bank, isRoomy }: { bank: BankSummary; isRoomy: boolean }): VNode {
  const latest = priceOf(bank);
  const date = latest.date && formatDayAndMonth(latest.date);
  const move = latest.return === null ? '' : formatMove(latest.return);
  const isGone = bank.status === 'lapsed' || bank.status === 'retired';
  const state = bank.halted ? 'Halted' : isGone && capitalised(bank.status);
  const rank = showsRatings.value && bank.rank !== null && `#${bank.rank}`;
  // An older return goes with its date or not at all, or it would pass for today's.
  const [left, right] = state
    ? [state, isRoomy && !isGone && date]
    : latest.isCurrent
      ? [rank, move]
      : [date, isRoomy && move];
  return (
    <span class={`line details ${latest.isCurrent || state ? '' : 'dated'}`}>
      <span>{left}</span>
      <span>{right}</span>
    </span>
  );
}

export function Tile({
  bank,
  layout,
  isTabStop,
}: {
  bank: BankSummary;
  layout: BandLayout;
  isTabStop: boolean;
}): VNode {
  const { tileWidth, tileHeight } = layout;
  const lines = 1 + Number(tileHeight >= TWO_LINES) + Number(tileHeight >= THREE_LINES);
  const signs = [...priceFlags(bank), ...(showsRatings.value ? ratingFlags : gradeFlags)(bank)].map(({ sign }) => sign);
  const shownSigns = (lines === 1 ? signs.slice(0, 1) : signs).join('');
  const length = widthOf(bank.id) + SIGN_WIDTH * shownSigns.length;
  const type = Math.min(
    lines === 1 ? LARGEST_BARE_TYPE : Infinity,
    tileHeight * TYPE_SHARES[lines - 1],
    (tileWidth - PADDINGS[lines - 1]) / length,
  );
  const kinds = {
    filled: isDistressed(currentGrade(bank)),
    provisional: bank.provisional[showsRatings.value ? 'cluster' : 'grade'] !== null,
    stale: bank.stale,
    [alarmOf(bank, sealedDate.value) ?? '']: true,
  };
  const classes = Object.entries(kinds).flatMap(([kind, holds]) => (holds ? kind : []));
  const description = describeBank(bank);
  return (
    <a
      class={`tile lines-${lines} ${classes.join(' ')}`}
      href={bankLink(bank.id)}
      data-bank={bank.id}
      tabIndex={isTabStop ? 0 : -1}
      title={description}
      aria-label={description}
    >
      <span class="line" style={{ fontSize: `${Math.max(SMALLEST_TYPE, type)}rem` }}>
        <b>{bank.id}</b>
        <span class="signs">{shownSigns}</span>
      </span>
      {lines > 2 && bank.name !== bank.id && <span class="name">{bank.name}</span>}
      {lines > 1 && <Details bank={bank} isRoomy={tileWidth >= ROOMY} />}
    </a>
  );
}
