import { formatDay, type Day } from '../../core/dates.js';
import { orNull } from '../../core/numbers.js';
import { probabilityOf } from '../../methods/grade/grader.js';
import { INDICATORS, type Indicator } from '../../methods/indicators/catalogue.js';
import type { BankDetail, LiveReading } from '../../protocol/banks.js';
import { gradeOrNull } from '../../protocol/grades.js';
import type { Standing } from '../daily/standing.js';
import type { Monitor } from '../monitor.js';
import { indicatorValues } from './banks.js';

/** Streaming all 72 indicators would take megabytes a second. The others are in a bank's detail. */
const STREAMED = INDICATORS.filter(({ name }) =>
  ['Volatility', 'VaR', 'VaRBRW', 'ES', 'ESBRW', 'Beta', 'MES', 'SRISKMES', 'MktCap'].includes(name),
);

/** Undefined where the bank has no price that waits for a seal. */
export function liveReading(
  { intraday }: Monitor,
  standing: Standing,
  indicators: readonly Indicator[],
  days?: readonly Day[],
): LiveReading | undefined {
  const latest = intraday.latestPrice(standing.bank.id, days);
  if (!latest) return undefined;
  const grading = intraday.preview.gradingOn(latest.close.day, standing);
  const look = intraday.preview.peek(standing, latest.close);
  return {
    type: 'reading',
    bank: standing.bank.id,
    date: formatDay(latest.close.day),
    time: latest.quote ? new Date(latest.quote.time).toISOString() : null,
    delay_seconds: latest.quote?.delaySeconds ?? 0,
    price: latest.close.close,
    return: orNull(look.return),
    grade: gradeOrNull(grading.grade),
    probability: orNull(probabilityOf(grading)),
    shock: grading.shock ?? null,
    score: orNull(look.assessment.score),
    cluster: orNull(look.cluster),
    art_class: orNull(look.art),
    indicators: indicatorValues(look.reading, indicators),
  };
}

/** A bank's quotes on the date of its latest price. */
export function pricePath({ intraday }: Monitor, id: string): BankDetail['path'] {
  const track = intraday.quotes.on(intraday.latestPrice(id)?.close.day ?? NaN, id);
  if (!track) return [];
  const points = track.path.times.map((time, at) => ({ time, price: track.path.prices[at] }));
  return [...points.filter(({ time }) => time < track.time), track].map(({ time, price }) => ({
    time: new Date(time).toISOString(),
    price,
  }));
}

export function liveReadings(monitor: Monitor, banks: Iterable<Standing>): LiveReading[] {
  const days = monitor.intraday.daysByRecency();
  return [...banks].flatMap((bank) => liveReading(monitor, bank, STREAMED, days) ?? []);
}

/** The live values of the banks that have moved since this was last called. */
export function movedReadings(monitor: Monitor): LiveReading[] {
  return liveReadings(monitor, monitor.intraday.takeMovedBanks());
}
