import { InputError } from '../../core/errors.js';
import { LONGEST_SILENCE_MINUTES, type Silence, type SilenceRequest } from '../../protocol/alerts.js';

const MAX_SILENCES = 1000;
// Ended silences are kept, since they still mute the events of their time for a receiver that is behind.
const KEEP_ENDED_MS = 7 * 86_400_000;

export const isOver = (silence: Silence, now: number): boolean => Date.parse(silence.ends_at) <= now;

/** The next time at which any silence starts or ends. */
export function nextChange(silences: readonly Silence[], now: number): number {
  const times = silences.flatMap(({ starts_at, ends_at }) => [Date.parse(starts_at), Date.parse(ends_at)]);
  return Math.min(...times.filter((time) => time > now));
}

export function silenceFrom(request: SilenceRequest, id: string, now: number): Silence {
  const { all = false, starts_at, ends_at, minutes, by, comment, ...matcher } = request;
  if (all === Object.keys(matcher).length > 0) {
    throw new InputError('say what to silence: banks, countries, regions, types or schemes, or else "all": true');
  }
  if ((ends_at === undefined) === (minutes === undefined)) throw new InputError('give either minutes or ends_at');
  const start = starts_at === undefined ? now : Date.parse(starts_at);
  const end = minutes === undefined ? Date.parse(ends_at ?? '') : start + minutes * 60_000;
  if (end <= Math.max(start, now)) throw new InputError('a silence must end in the future, and after its start');
  if (end - Math.max(start, now) > LONGEST_SILENCE_MINUTES * 60_000)
    throw new InputError('a silence may last 366 days at most');
  return {
    id,
    ...matcher,
    starts_at: new Date(Math.max(start, now)).toISOString(),
    ends_at: new Date(end).toISOString(),
    by: by ?? null,
    comment: comment ?? null,
  };
}

export function withSilence(silences: readonly Silence[], added: Silence, now: number): Silence[] {
  const open = silences.filter((silence) => !isOver(silence, now));
  if (open.length >= MAX_SILENCES) throw new InputError(`there are ${MAX_SILENCES} silences already; delete some`);
  const ended = silences.filter((silence) => isOver(silence, now) && !isOver(silence, now - KEEP_ENDED_MS));
  return [...ended.slice(-MAX_SILENCES), ...open, added];
}
