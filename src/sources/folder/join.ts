// Joins a source's closes to the stored ones, so that the seam shows no move that did not happen.
import type { Close, Split } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { isNear, usualSplitRatio } from '../split-ratio.js';

export interface Series {
  /** In order of date. */
  closes: Close[];
  splits: Split[];
}

export interface Stored {
  closes: ReadonlyMap<Day, number>;
  splits: readonly Split[];
}

/** Two closes that differ by less than this share are the same one, rounded differently. */
const ROUNDING = 1e-4;
/** The tolerance in comparing scales, since adjusted closes come rounded to cents. */
const SAME_FACTOR = 0.004;
/** A split that was seen in the quotes may be listed later under another date. */
const SAME_SPLIT_DAYS = 7;
/** A vendor's count of shares can lag a split. */
const COUNT_LAG_DAYS = 30;
/** How long before the first known count of shares that count still serves. */
const COUNT_REACH_DAYS = 366;

const isSameSplit = (one: Split, other: Split): boolean =>
  Math.abs(one.day - other.day) <= SAME_SPLIT_DAYS && isNear(one.ratio, other.ratio, 0.01);

const scaled = (close: Close, by: number): Close => ({
  ...close,
  close: Number((close.close * by).toPrecision(7)),
  volume: Math.round(close.volume / by),
});

/** Where the source has rescaled its past, puts it back as it was traded. One close that differs is a correction. */
function inStoredScale({ closes, splits }: Series, stored: Stored): Series {
  const overlap = closes.filter(({ day }) => stored.closes.has(day));
  const factors = overlap.map(({ day, close }) => (stored.closes.get(day) ?? NaN) / close);
  const [factor, second] = factors;
  if (!isNear(second, factor, SAME_FACTOR) || isNear(factor, 1, SAME_FACTOR)) return { closes, splits };

  const before = (day: Day): Close[] => closes.map((close) => (close.day < day ? scaled(close, factor) : close));
  const known = [...stored.splits, ...splits].find(
    ({ day, ratio }) => day > overlap[0].day && [ratio, 1 / ratio].some((each) => isNear(each, factor, 0.01)),
  );
  if (known) return { closes: before(known.day), splits };
  if ([100, 1000].some((unit) => isNear(Math.max(factor, 1 / factor), unit, 0.01))) {
    throw new Error(
      `its close of ${formatDay(overlap[0].day)} is ${overlap[0].close}, where the folder has ${stored.closes.get(overlap[0].day)}. ` +
        'The unit may have changed, so nothing was taken; if it was a split, add that to splits.csv',
    );
  }
  // The split is not listed. Dating it where the new scale begins keeps every return as the source has it.
  const lastOld = overlap.findLast((_, at) => isNear(factors[at], factor, SAME_FACTOR)) ?? overlap[0];
  const first = closes.find(({ day }) => day > lastOld.day);
  if (!first) return { closes: before(Infinity), splits };
  // So small a factor is that of a dividend, which closes as traded do not allow for.
  if (isNear(factor, 1, 0.05)) return { closes: before(first.day), splits };
  const ratio = usualSplitRatio(factor) ?? Number(factor.toPrecision(6));
  return { closes: before(first.day), splits: [...splits, { id: first.id, day: first.day, ratio }] };
}

/** The fetched closes and splits that are new or corrected. Nothing that is stored is ever removed or rescaled. */
export function joined(fetched: Series, stored: Stored): Series {
  const unknown = fetched.splits.filter((split) => !stored.splits.some((old) => isSameSplit(split, old)));
  const { closes, splits } = inStoredScale({ closes: fetched.closes, splits: unknown }, stored);
  const wasRescaled = closes !== fetched.closes;
  const isStored = ({ day, close }: Close): boolean =>
    isNear(close, stored.closes.get(day) ?? NaN, wasRescaled ? SAME_FACTOR : ROUNDING);
  return { closes: closes.filter((close) => !isStored(close)), splits };
}

/** Gives each close that has none the market cap of the latest count of shares, carried over splits. */
export function withMarketCaps(closes: Close[], counts: ReadonlyMap<Day, number>, splits: readonly Split[]): Close[] {
  const days = [...counts.keys()]
    .filter((day) => !splits.some((split) => day >= split.day && day < split.day + COUNT_LAG_DAYS))
    .sort((one, other) => one - other);
  const ratioUpTo = (day: Day): number =>
    splits.reduce((product, split) => product * (split.day <= day ? split.ratio : 1), 1);
  return closes.map((close) => {
    const counted = days.findLast((day) => day <= close.day) ?? days[0];
    if (close.marketCap > 0 || !(counted - close.day <= COUNT_REACH_DAYS)) return close;
    const shares = ((counts.get(counted) ?? NaN) * ratioUpTo(close.day)) / ratioUpTo(counted);
    return { ...close, marketCap: Number(((shares * close.close) / 1e6).toPrecision(7)) };
  });
}
