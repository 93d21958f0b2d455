import type { VNode } from 'preact';
import { counted } from '../../../core/text.js';
import type { BankSummary } from '../../../protocol/banks.js';
import { alarmOf, byDanger, currentGrade, isDistressed } from '../../logic/condition.js';
import { formatDayAndMonth, formatMove, formatPrice } from '../../logic/format.js';
import { bankLink, linkTo } from '../../logic/links.js';
import { GradeMark, SIGNS } from '../../parts/marks.js';
import { sealedDate } from '../../state/live.js';
import { widthOf } from './lettering.js';
import { describeBank, describeDelay, priceOf } from './standing.js';

const MOST_CARDS = 4;
/** In em: the grade, the figure and the gaps, which share a line with the id. */
const HEADLINE_EXTRAS = 4.4;
/** In the order of the cards, the halt of a bank in trouble counts as a fall by half. */
const HALT_COUNTS_AS = -0.5;

/** The fall that the card shows large, and when it was. */
function fallOf(bank: BankSummary): { move: number | null; when: string } {
  const latest = priceOf(bank);
  const { shock } = bank;
  if (bank.halted || !shock || shock.date === latest.date) {
    const price = `at ${formatPrice(latest.price)}`;
    const when = latest.isCurrent ? describeDelay(latest) : `on ${formatDayAndMonth(latest.date)}`;
    return { move: latest.return, when: `${price} ${when}`.trim() };
  }
  const since = shock.date < (latest.date ?? '') ? `; ${formatMove(latest.return)} since` : '';
  return { move: shock.return, when: `on ${formatDayAndMonth(shock.date)}${since}` };
}

/** In whole tens of per cent, so that the cards do not change places at every quote. */
function depthOf(bank: BankSummary): number {
  const isFailing = bank.halted && (bank.shock !== null || isDistressed(currentGrade(bank)));
  return Math.round(10 * Math.min(fallOf(bank).move ?? 0, isFailing ? HALT_COUNTS_AS : 0));
}

function Card({ bank }: { bank: BankSummary }): VNode {
  const { move, when } = fallOf(bank);
  // A halt or a long slide is shown as a word, since the day's move says little about either.
  const word = bank.halted ? 'Halted' : bank.shock?.kind === 'slide' ? 'Slide' : undefined;
  return (
    <a href={bankLink(bank.id)} class={bank.halted ? 'halt' : 'shock'} title={describeBank(bank)}>
      <span class="headline" style={{ '--length': widthOf(bank.id) + HEADLINE_EXTRAS }}>
        <GradeMark value={currentGrade(bank)} />
        <b>{bank.id}</b>
        <span class="figure">{word ?? formatMove(move)}</span>
      </span>
      {bank.name !== bank.id && <span class="name">{bank.name}</span>}
      <span class="details">
        <b>{word ? formatMove(move) : 'Shock'}</b> {when}
        {word === 'Slide' && ', after a long fall'}
      </span>
    </a>
  );
}

function Calm({ banks }: { banks: readonly BankSummary[] }): VNode {
  const distressed = banks.filter((bank) => isDistressed(currentGrade(bank))).length;
  const isGraded = banks.some((bank) => currentGrade(bank) !== null);
  const grades = distressed > 0 ? `${counted(distressed, 'bank')} at D or E.` : 'No bank is at D or E.';
  const shaken = banks.filter(({ shock }) => shock !== null).length;
  return (
    <p class="summary">
      No new shock, and no halt. {isGraded ? grades : 'A grade needs half a year of closes.'}
      {shaken > 0 && ` ${counted(shaken, 'bank')} had a shock lately.`}
    </p>
  );
}

function Cards({ alarmed }: { alarmed: BankSummary[] }): VNode {
  return (
    <ol class="alarms" aria-label="Shocks and halts">
      {alarmed.slice(0, MOST_CARDS).map((bank) => (
        <li key={bank.id}>
          <Card bank={bank} />
        </li>
      ))}
      {alarmed.length > MOST_CARDS && (
        <li class="more">
          <a href={linkTo('', { only: 'trouble' })}>
            <b>+{alarmed.length - MOST_CARDS}</b> more
          </a>
        </li>
      )}
    </ol>
  );
}

/** The banks that are halted or in shock, large enough to read from across a room. */
export function Alarms({ banks }: { banks: readonly BankSummary[] }): VNode {
  const sealed = sealedDate.value;
  const alarmed = byDanger(
    banks.filter((bank) => alarmOf(bank, sealed)),
    sealed,
  ).sort((left, right) => depthOf(left) - depthOf(right));
  const swept = banks.filter(({ shock }) => shock?.market_wide && shock.date >= (sealed ?? '')).length;
  if (alarmed.length + swept === 0) return <Calm banks={banks} />;
  return (
    <>
      {alarmed.length > 0 && <Cards alarmed={alarmed} />}
      {swept > 0 && (
        <p class="summary swept">
          {SIGNS.shock} The market has fallen: {counted(swept, 'bank')} had a shock with it.
        </p>
      )}
    </>
  );
}
