import type { Alert, Silence } from '../../../protocol/alerts.js';
import { describePrice } from '../../../protocol/phrases.js';
import { latestPrice } from '../../logic/condition.js';
import { capitalised, formatDayAndMonth } from '../../logic/format.js';
import { banksById, readings } from '../../state/live.js';

export function alertTitle({ scheme, level, grade }: Alert): string {
  if (scheme === 'grade') return `Grade ${grade}`;
  if (scheme === 'cluster') return `Rating ${level}`;
  return scheme === 'art' ? `ART class ${level}` : capitalised(scheme);
}

/** An alert with no price of its own shows the bank's latest move, which is what a person checks first. */
export function alertText({ bank: id, name, scheme, price, summary }: Alert): string {
  const bank = banksById.value.get(id ?? '');
  const latest = bank && latestPrice(bank, readings.value.get(bank.id), null);
  if (price !== null || scheme === 'halt' || !bank || !latest?.price) return summary;
  const move = describePrice({ bank: bank.id, name }, { price: latest.price, return: latest.return });
  return `${move} on ${formatDayAndMonth(latest.date)}${scheme === 'shock' ? `; ${summary}` : ''}`;
}

export function silenceScope({ banks, countries, regions, types, schemes }: Silence): string {
  const limits = [banks, countries, regions, types, schemes].flatMap((names) => names?.join(', ') ?? []);
  return limits.length > 0 ? limits.join('; ') : 'Everything';
}

export function signedBy({ by, comment }: { by: string | null; comment: string | null }): string {
  return `${by ? ` by ${by}` : ''}${comment ? `: “${comment}”` : ''}`;
}
