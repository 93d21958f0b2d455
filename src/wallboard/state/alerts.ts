import { signal } from '@preact/signals';
import type { Alert, AlertList, Silence, SilenceList, SilenceRequest } from '../../protocol/alerts.js';
import { events } from './live.js';
import { useResource, type Refresh, type Resource } from './resource.js';
import { currentClient } from './session.js';

const ownChanges = signal(0);

/** What others acknowledge or silence is no event on the stream, so it is asked for. */
const refresh = (): Refresh => ({ on: `${events.value[0]?.seq}:${ownChanges.value}`, everySeconds: 5 });

export function useAlerts(): Resource<Alert[]> {
  return useResource('', async (client) => (await client.request<AlertList>('GET', '/v1/alerts')).alerts, refresh());
}

export function useSilences(): Resource<Silence[]> {
  const path = '/v1/silences';
  return useResource('', async (client) => (await client.request<SilenceList>('GET', path)).silences, refresh());
}

async function change(method: string, path: string, body?: object): Promise<void> {
  try {
    await currentClient().request(method, path, body);
  } finally {
    ownChanges.value++;
  }
}

const acknowledgementPath = (id: string): string => `/v1/alerts/${encodeURIComponent(id)}/ack`;

export interface Signature {
  by?: string | undefined;
  comment?: string | undefined;
}

export const acknowledge = (id: string, signature: Signature): Promise<void> =>
  change('POST', acknowledgementPath(id), signature);
export const takeBackAcknowledgement = (id: string): Promise<void> => change('DELETE', acknowledgementPath(id));
export const startSilence = (request: SilenceRequest): Promise<void> => change('POST', '/v1/silences', request);
export const endSilence = (id: string): Promise<void> => change('DELETE', `/v1/silences/${encodeURIComponent(id)}`);
