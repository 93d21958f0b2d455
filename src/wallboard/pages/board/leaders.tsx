import type { VNode } from 'preact';
import type { BankSummary } from '../../../protocol/banks.js';

import { bankLink } from '../../logic/links.js';
import { isProvisional } from '../../logic/ratings.js';
import { Rating } from '../../parts/marks.js';
import { ratingStyle } from '../../parts/palette.js';
import { describeBank, flagsOf, latestMove } from './standing.js';

const LEADERS = 5;

/** In a crisis most banks share the worst ratings, and only the rank tells them apart. */
export function Leaders({ banks }: { banks: readonly BankSummary[] }): VNode {
  const leaders = banks.filter((bank) => bank.status === 'rated').slice(0, LEADERS);
  return (
    <ol class="leaders" aria-label="The riskiest banks">
      {leaders.map((bank) => (
        <li key={bank.id}>
          <a
            href={bankLink(bank.id)}
            class={isProvisional(bank) ? 'provisional' : ''}
            style={ratingStyle(bank.rating)}
            title={describeBank(bank)}
          >
            <span class="headline">
              <Rating value={bank.rating} />
              <b>{bank.id}</b>
              <span class="move">{latestMove(bank)}</span>
            </span>

            <span class="details">
              <b>#{bank.rank}</b> <span class="name">{bank.name}</span>
              <span class="signs">
                {flagsOf(bank)
                  .map(({ sign }) => sign)
                  .join(' ')}
              </span>
            </span>
          </a>
        </li>
      ))}
    </ol>
  );
}
