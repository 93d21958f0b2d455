// The phrases that the events' sentences are made of.
import type { FieldKit, ValuesOf } from './event-fields.js';
import type { Driver } from './fields.js';
import type { Grade, ShockKind } from './grades.js';

type BankMove = ValuesOf<FieldKit['bankMove']> & { date: string; direction?: string; drivers?: readonly Driver[] };

/** What a bank's move brought with it on one date. */
interface Consequences {
  grades?: { from: Grade; to: Grade } | undefined;
  shock?: { kind: ShockKind; slide: number; grade: Grade | null } | undefined;
  ratings?: { from: number; to: number } | undefined;
}

export const CAUSES = {
  market: '',
  refit: ', by the monthly refit of the classes',
  model: ', by a change of model',
  correction: ', after corrected data',
};

const ROLES = { art: 'in the top ART class of systemic risk', network: 'a leading transmitter of risk' };
/** A move of the market that is smaller than this is not worth a figure. */
const FLAT = 0.005;
/** A market that fell by less than this share of the bank's fall "fell far less". */
const SMALL_PART = 0.2;
const NAMED_FALLERS = 5;

export function subjectOf({
  bank,
  name,
}: {
  bank?: string | undefined;
  name?: string | undefined;
}): string | undefined {
  return name === undefined || name === bank ? bank : `${name} (${bank})`;
}

/** One decimal below 10% and none above, but a fall of 99.7% must not read as 100%. */
function percent(fraction: number): string {
  const size = 100 * Math.abs(fraction);
  return `${size >= 9.95 && Math.round(size) !== 100 ? Math.round(size) : Math.min(size, size < 100 ? 99.9 : size).toFixed(1)}%`;
}

export const formatPrice = (price: number): string => (price >= 1 ? price.toFixed(2) : price.toPrecision(3));

export function describeMove(dailyReturn: number): string {
  return Math.abs(dailyReturn) < 0.0005 ? 'unchanged' : `${dailyReturn < 0 ? 'down' : 'up'} ${percent(dailyReturn)}`;
}

export function describePrice(
  bank: { bank: string; name: string },
  move: { price: number; return: number | null },
): string {
  return `${subjectOf(bank)}${move.return === null ? '' : ` ${describeMove(move.return)}`} at ${formatPrice(move.price)}`;
}

function describeRank({ grade_rank: rank, graded }: BankMove): string | false {
  if (rank === null || graded < 2) return false;
  const suffix = Math.floor(rank / 10) % 10 === 1 ? 'th' : (['th', 'st', 'nd', 'rd'][rank % 10] ?? 'th');
  return `${rank === 1 ? '' : `${rank}${suffix} `}riskiest of ${graded}`;
}

function describeMarket({ return: own, market_return: move, market_basis: basis }: BankMove): string | false {
  if (move === null) return false;
  if (Math.abs(move) < FLAT) return 'the market is flat';
  // "Fell too" would suggest that a dip of the market explains a collapse.
  const fell = move > (own ?? 0) * SMALL_PART ? 'fell far less' : 'fell too';
  return `the market ${move > 0 ? 'rose' : fell} (${basis === 'median' ? 'median bank' : 'index'} ${describeMove(move)})`;
}

function describeSplit({ possible_split: ratio }: BankMove): string | false {
  return (
    ratio !== null &&
    `this may be a ${Number.isInteger(ratio) ? `${ratio}-for-1` : `${2 * ratio}-for-2`} split that was not declared`
  );
}

/** One line for a pager. It leads with the price, since that is what a person checks first. */
export function describeBankMove(move: BankMove, { grades, shock, ratings }: Consequences): string {
  const isUpgrade = move.direction === 'upgrade';
  // A downgrade on a day when the price rose needs its reason.
  const isByBeta = !isUpgrade && (move.return ?? 0) >= 0 && move.drivers?.some(({ label }) => label === 'Peak beta');
  const slide = shock?.kind === 'slide' ? `, ${percent(shock.slide)} below its recent high` : '';
  const parts = [
    describePrice(move, move) + slide,
    grades
      ? `grade ${grades.from} to ${grades.to}${isByBeta ? ', as it has come to swing more with the market' : ''}`
      : shock?.grade && `grade ${shock.grade}`,
    describeRank(move),
    !isUpgrade && describeMarket(move),
    ratings && `rating ${ratings.from} to ${ratings.to}`,
    !isUpgrade && move.systemic.map((role) => ROLES[role]).join(' and '),
    describeSplit(move),
    move.status === 'provisional' && 'provisional until the close',
  ];
  return `${parts.filter(Boolean).join('; ')}${CAUSES[move.cause]}`;
}

export function describeWithdrawal(move: BankMove, what: string): string {
  return `${subjectOf(move)}: the ${what} of ${move.date} is withdrawn, as its close does not show it`;
}

export function describeMarketMove(market: {
  index: string;
  basis: BankMove['market_basis'];
  return: number | null;
  slide: number | null;
}): string {
  const { index, basis, return: today, slide } = market;
  const isFromHigher = slide !== null && slide > 0.01 - (today ?? 0);
  const figures = [
    today !== null && `${describeMove(today)} today`,
    isFromHigher && `${percent(slide)} below its recent high`,
  ];
  const measure = `${basis === 'median' ? `the median ${index} bank` : index} is ${figures.filter(Boolean).join(' and ')}`;
  return `The market ${(today ?? 0) <= -FLAT ? 'fell' : 'has been sliding'}: ${measure}`;
}

/** `banks` come worst first. */
export function describeFallers(banks: readonly { id: string; return: number | null }[]): string {
  const worst = banks.slice(0, NAMED_FALLERS).map((bank) => `${bank.id} ${describeMove(bank.return ?? 0)}`);
  const count = banks.length === 1 ? '1 bank has a shock with it' : `${banks.length} banks have shocks with it`;
  return `${count}${banks.length > NAMED_FALLERS ? ', the worst' : ''}: ${worst.join(', ')}`;
}
