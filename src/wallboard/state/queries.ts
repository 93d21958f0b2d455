// What more than one page loads.
import { formatDay, toDay } from '../../core/dates.js';
import type { Model } from '../../methods/clusters/model-file.js';
import type { Context } from '../../protocol/context.js';
import type { NetworkView } from '../../protocol/network.js';
import type { SystemDay } from '../../protocol/system.js';
import { asSentence } from '../logic/format.js';
import { sealedDate } from './live.js';
import { useResource, type Resource } from './resource.js';

/** The date so many days before the last seal; none where there is no limit. */
export function daysBack(days: number): string | undefined {
  const date = sealedDate.peek();
  return date === null || days === Infinity ? undefined : formatDay(toDay(date) - days);
}

type ServedModel = Model & { current_warnings: string[] };

export const useModel = (): Resource<ServedModel> =>
  useResource('', (client) => client.request<ServedModel>('GET', '/v1/model'));

export const useYearlyTables = (): Resource<Context> => useResource('', (client) => client.context());

export function useSystemHistory(days: number): Resource<SystemDay[]> {
  return useResource(`${days}`, async (client) => (await client.systemHistory({ from: daysBack(days) })).history);
}

export function useNetwork(): Resource<NetworkView> {
  const { data, problem } = useResource('', (client) => client.network(), { everySeconds: 15 });
  return data && 'reason' in data ? { problem: `No network yet. ${asSentence(data.reason)}` } : { data, problem };
}
