import type { VNode } from 'preact';
import type { BankSummary } from '../../../protocol/banks.js';
import { capitalised, formatMove } from '../../logic/format.js';
import { bankLink } from '../../logic/links.js';
import { isProvisional } from '../../logic/search.js';
import type { BandLayout } from '../../logic/tile-layout.js';
import { describeBank, flagsOf, latestReturn } from './standing.js';

/** The heights, in rem, from which a tile has room for a second and a third line. */
const TWO_LINES = 2.7;
const THREE_LINES = 4.4;
/** Of a bold capital, in em. */
const LETTER_WIDTH = 0.72;
const PADDING = 0.7;
const SMALLEST_TYPE = 0.72;

export function Tile({ bank, layout, isStop }: { bank: BankSummary; layout: BandLayout; isStop: boolean }): VNode {
  const { tileWidth, tileHeight } = layout;
  const lines = 1 + Number(tileHeight >= TWO_LINES) + Number(tileHeight >= THREE_LINES);
  const signs = flagsOf(bank).map(({ sign }) => sign);
  const shownSigns = (lines === 1 ? signs.slice(0, 1) : signs).join('');
  const letters = bank.id.length + 0.8 * shownSigns.length;
  const type = Math.min(tileHeight * [0.56, 0.42, 0.31][lines - 1], (tileWidth - PADDING) / (LETTER_WIDTH * letters));
  const description = describeBank(bank);
  return (
    <a
      class={`tile lines-${lines} ${isProvisional(bank) ? 'provisional' : ''} ${bank.stale ? 'stale' : ''}`}
      href={bankLink(bank.id)}
      data-bank={bank.id}
      tabIndex={isStop ? 0 : -1}
      title={description}
      aria-label={description}
    >
      <span class="line" style={{ fontSize: `${Math.max(SMALLEST_TYPE, type)}rem` }}>
        <b>{bank.id}</b>
        <span class="signs">{shownSigns}</span>
      </span>
      {lines > 2 && <span class="name">{bank.name}</span>}
      {lines > 1 && (
        <span class="line details">
          <span>{bank.rank === null ? capitalised(bank.status) : `#${bank.rank}`}</span>
          {bank.rank !== null && <span>{formatMove(latestReturn(bank))}</span>}
        </span>
      )}
    </a>
  );
}
