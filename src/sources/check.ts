// Tries each source of a folder on one instrument, and writes nothing.
import { firstValueFrom, from, timeout } from 'rxjs';
import { formatDay, type Day } from '../core/dates.js';
import { counted } from '../core/text.js';
import { localDay } from '../core/time-zones.js';
import { BadTick, parseTick } from '../protocol/ticks.js';
import { SECOND } from './clock.js';
import type { NamedSource, Sources } from './config.js';
import { historyOf } from './folder/history.js';
import { OVERLAP_DAYS, type Holdings } from './folder/holdings.js';
import { within } from './http.js';
import { UnknownSymbolError, type Instrument, type Watch } from './source.js';

export interface Trial {
  source: string;
  part: 'history' | 'live';
  result: 'ok' | 'failed';
  seconds: number;
  detail: string;
}

const LIVE_WAIT_MS = 10 * SECOND;
const LIMIT_MS = 30 * SECOND;
const MOST_CANDIDATES = 3;

async function tryHistory(
  { source }: NamedSource,
  instruments: Instrument[],
  holdings: Holdings,
  today: Day,
): Promise<string> {
  const { gives = 'closes' } = source;
  const suits = ({ kind, currency }: Instrument): boolean =>
    kind === 'bank' && (gives === 'closes' || (currency === 'USD') === (gives === 'reports'));
  const candidates = (instruments.some(suits) ? instruments.filter(suits) : instruments).slice(0, MOST_CANDIDATES);
  let failure: unknown = new Error('it covers no bank of the folder');
  for (const instrument of candidates) {
    try {
      const { closes, fx, reports } = await historyOf(
        source,
        instrument,
        today - OVERLAP_DAYS,
        today + 1,
        holdings.reportDelayDays,
      );
      const [close, rate, report] = [
        closes.at(-1),
        fx.toSorted((one, other) => one.day - other.day).at(-1),
        reports.at(-1),
      ];
      if (close)
        return `${counted(closes.length, 'close')} of ${close.id}; the last is ${close.close} on ${formatDay(close.day)}`;
      if (rate) return `${rate.currency} at ${rate.usdPerUnit} dollars on ${formatDay(rate.day)}`;
      if (report)
        return `${counted(reports.length, 'report')} of ${report.id}; the last was filed on ${formatDay(report.day)}`;
      if (!instruments.some(suits)) return 'no bank of the folder needs it';
      failure = new Error(`it has no ${gives} of ${instrument.id} for the last two weeks`);
    } catch (error) {
      if (!(error instanceof UnknownSymbolError)) throw error;
      failure = error;
    }
  }
  throw failure;
}

/** Waits for the first tick of a source that has no probe. It is not acknowledged, and so is not lost. */
async function firstTick({ source }: NamedSource, watch: Watch): Promise<string> {
  const quiet = `no message came in ${LIVE_WAIT_MS / SECOND} s, as is usual while its market is closed`;
  const first = await firstValueFrom(
    from(source.ticks?.(watch) ?? []).pipe(timeout({ first: LIVE_WAIT_MS, with: () => [undefined] })),
  );
  const value = first && 'ticks' in first ? first.ticks[0] : first;
  if (value === undefined) return quiet;
  const tick = parseTick(value);
  if (tick instanceof BadTick) throw new Error(`its first message is faulty (${tick.reason})`);
  return `its first message is ${JSON.stringify(tick)}`;
}

export function trySources(sources: Sources, holdings: Holdings): Promise<Trial[]> {
  const { clock, signal } = sources.shared;
  const today = localDay(clock.now(), 'UTC');

  async function trial({ name }: NamedSource, part: Trial['part'], work: Promise<string>): Promise<Trial> {
    const began = performance.now();
    const [result, said] = await within(LIMIT_MS, () => work).then(
      (detail) => ['ok', detail] as const,
      (error: unknown) => ['failed', error] as const,
    );
    const seconds = Math.round((performance.now() - began) / 100) / 10;
    return { source: name, part, result, seconds, detail: sources.masked(said) };
  }

  const trials = sources.all.flatMap((named) => {
    const { source, covers } = named;
    const instruments = holdings.instruments(today).filter(covers);
    const lastClose: Watch['lastClose'] = (id) => holdings.lastClose(id, today);
    const watch: Watch = {
      instruments,
      lastClose,
      triggers: () => Promise.resolve(new Map()),
      report: (problem) => problem && sources.note(problem),
      signal,
    };
    const live = async (): Promise<string> => (await source.probe?.(instruments)) ?? firstTick(named, watch);
    return [
      ...(source.history ? [trial(named, 'history', tryHistory(named, instruments, holdings, today))] : []),
      ...(source.ticks ? [trial(named, 'live', live())] : []),
    ];
  });
  return Promise.all(trials);
}
