import type { Dataset } from '../../../core/data.js';
import type { Day } from '../../../core/dates.js';
import { InputError, type Progress } from '../../../core/errors.js';
import type { NetworkSettings } from '../../../core/settings.js';
import { rollingNetwork } from '../../../methods/network/rolling.js';
import type { NetworkView } from '../../../protocol/network.js';

/** `full` is the network as the monitor has it. */
export const NETWORK_DETAILS = ['quick', 'full', 'none'] as const;
export type NetworkDetail = (typeof NETWORK_DETAILS)[number];

export interface NetworkIndex {
  detail: NetworkDetail;
  settings: NetworkSettings;
  /** NaN on a date with no network. */
  dates: { day: Day; index: number; density: number }[];
  latest: NetworkView;
}

const QUICK_BANKS = 30;
/** How many replicates should lie beyond the critical value. At a level of 5% that takes 200 replicates in all. */
const QUICK_TAIL_REPLICATES = 10;

function quickened(settings: NetworkSettings): NetworkSettings {
  const { banks, replicates, level, schedule, edge_rule: edgeRule } = settings;
  return {
    ...settings,
    banks: Math.min(banks, QUICK_BANKS),
    // The stricter rules need their small p-values, and so all their replicates.
    replicates: edgeRule === 'plain' ? Math.min(replicates, Math.round(QUICK_TAIL_REPLICATES / level)) : replicates,
    schedule: schedule === 'never' ? schedule : 'quarterly',
  };
}

export async function networkIndexOf(
  data: Dataset,
  detail: NetworkDetail,
  { to, onProgress }: { to?: Day; onProgress?: Progress },
): Promise<NetworkIndex | { reason: string }> {
  if (detail === 'none') return { reason: 'it was left out with --network none.' };
  const settings = detail === 'quick' ? quickened(data.settings.network) : data.settings.network;
  const scoped = { ...data, settings: { ...data.settings, network: settings } };
  const dates: NetworkIndex['dates'] = [];
  let latest: NetworkView | undefined;
  try {
    for await (const { day, view } of rollingNetwork(scoped, { to }, { onProgress })) {
      const { index, density } = 'reason' in view ? { index: NaN, density: NaN } : (latest = view);
      dates.push({ day, index, density });
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { reason: error.message };
  }
  return latest ? { detail, settings, dates, latest } : { reason: 'no date has a network.' };
}
