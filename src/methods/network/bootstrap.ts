import { availableParallelism } from 'node:os';
import { formatDay } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import type { NetworkSettings } from '../../core/settings.js';
import { runInWorker, type WorkerOptions } from '../../core/workers.js';
import type { FrozenEdges, LeftOut } from '../../protocol/network.js';
import { sharedBlockLength } from './block-length.js';
import { packEdges } from './frozen-edges.js';
import type { Selection } from './membership.js';
import type { Panel } from './panel.js';
import { countExceedances, type Sample, type Share } from './resampler.js';
import { testPairs, whyNoEdgeCanPass, type PairTests } from './significance.js';

/** All that a bootstrap needs, as plain data that can be sent to a thread. */
export interface BootstrapJob {
  panel: Panel;
  leftOut: LeftOut[];
  settings: NetworkSettings;
}

export interface BootstrapOptions extends WorkerOptions {
  /** By default one for each core, up to eight. The result does not depend on it. */
  workers?: number;
}

const BANKS_NAMED = 5;
/** Each worker holds the cross-quantilograms of all pairs, so more would cost much memory for little time. */
const MOST_WORKERS_BY_DEFAULT = 8;

export function whyTooFewBanks({ panel, leftOut }: Selection): string | undefined {
  if (panel.ids.length >= 2) return undefined;
  const named = leftOut.slice(0, BANKS_NAMED).map(({ id, reason }) => ` ${id}: ${reason}.`);
  const others = leftOut.length > BANKS_NAMED ? ` ${leftOut.length - BANKS_NAMED} more are left out.` : '';
  const window = `${formatDay(panel.days[0])} to ${formatDay(panel.days[panel.days.length - 1])}`;
  return `a network needs two banks with a whole window, and ${window} has ${panel.ids.length}.${named.join('')}${others}`;
}

/** Throws where the bootstrap could give no network. */
export function jobFor(selection: Selection, settings: NetworkSettings): BootstrapJob {
  const obstacle = whyTooFewBanks(selection) ?? whyNoEdgeCanPass(settings);
  if (obstacle) throw new InputError(obstacle);
  return { panel: selection.panel, leftOut: selection.leftOut, settings: { ...settings } };
}

export function sampleOf({ panel, settings }: BootstrapJob): Sample {
  const { returns, days } = panel;
  const { tau, lags, block_length: blockLength } = settings;
  return {
    returns,
    tau,
    lags,
    blockLength: blockLength === 'politis-white' ? sharedBlockLength(returns) : blockLength,
    // The date is part of the seed, so that one month's luck of the draw is not repeated in the next.
    seed: days[days.length - 1] * 2 ** 32 + settings.seed,
  };
}

/** Tests every pair in this thread. */
export function testHere(job: BootstrapJob): PairTests {
  const exceedances = countExceedances({ ...sampleOf(job), first: 0, end: job.settings.replicates });
  return testPairs(exceedances, job.panel.ids.length, job.settings);
}

/** Tests every pair, with the replicates shared out among worker threads. */
export async function testInWorkers(job: BootstrapJob, options: BootstrapOptions = {}): Promise<PairTests> {
  const { replicates } = job.settings;
  const wanted = options.workers ?? Math.min(availableParallelism(), MOST_WORKERS_BY_DEFAULT);
  const workers = Math.max(1, Math.min(wanted, replicates));
  const sample = sampleOf(job);
  const banks = job.panel.ids.length;
  const exceedances = new Uint32Array(banks * banks);
  const failure = new AbortController();
  const edgeOfShare = (worker: number): number => Math.floor((worker * replicates) / workers);
  let replicatesDone = 0;

  const runShare = async (worker: number): Promise<void> => {
    const share = { ...sample, first: edgeOfShare(worker), end: edgeOfShare(worker + 1) };
    let reported = 0;
    const counts = await runInWorker<Share, Uint32Array>('methods/network/bootstrap-worker', share, {
      signal: AbortSignal.any(options.signal ? [options.signal, failure.signal] : [failure.signal]),
      onProgress: (done) => {
        replicatesDone += done - reported;
        reported = done;
        options.onProgress?.(replicatesDone, replicates);
      },
    });
    counts.forEach((count, pair) => (exceedances[pair] += count));
  };

  try {
    await Promise.all(Array.from({ length: workers }, (_, worker) => runShare(worker)));
  } catch (error) {
    failure.abort();
    throw error;
  }
  return testPairs(exceedances, banks, job.settings);
}

export function runBootstrap(job: BootstrapJob): FrozenEdges {
  return packEdges(job.panel, testHere(job).adjacency, job.leftOut);
}

export async function bootstrapInWorkers(job: BootstrapJob, options: BootstrapOptions = {}): Promise<FrozenEdges> {
  return packEdges(job.panel, (await testInWorkers(job, options)).adjacency, job.leftOut);
}
