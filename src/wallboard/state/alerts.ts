import { signal } from '@preact/signals';
import { TailwatchError } from '../../client/index.js';
import type { Alert, Silence, SilenceList, SilenceRequest } from '../../protocol/alerts.js';
import type { AuditEntry } from '../../protocol/audit.js';
import { events } from './live.js';
import { useResource, type Refresh, type Resource } from './resource.js';
import { currentClient } from './session.js';

const ownChanges = signal(0);

/** Other people's acknowledgements and silences are not events on the stream, so they are polled. */
const refresh = (): Refresh => ({ on: `${events.value[0]?.seq}:${ownChanges.value}`, everySeconds: 5 });

export function useAlerts(): Resource<Alert[]> {
  return useResource('', async (client) => (await client.alerts()).alerts, refresh());
}

export function useSilences(): Resource<Silence[]> {
  const path = '/v1/silences';
  return useResource('', async (client) => (await client.request<SilenceList>('GET', path)).silences, refresh());
}

export const AUDIT_LENGTH = 100;

export function useAudit(): Resource<AuditEntry[]> {
  return useResource('', async (client) => (await client.audit({ limit: AUDIT_LENGTH })).entries, refresh());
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

/** An alert that has just resolved is skipped, so that it does not fail the others. */
async function changeEach(method: string, alerts: readonly Alert[], body?: object): Promise<void> {
  const changes = alerts.map(({ id }) =>
    change(method, acknowledgementPath(id), body).catch((error: unknown) => {
      if (!(error instanceof TailwatchError && error.message.startsWith('no such alert'))) throw error;
    }),
  );
  await Promise.all(changes);
}

export const acknowledge = (alerts: readonly Alert[], signature: Signature): Promise<void> =>
  changeEach('POST', alerts, signature);
export const takeBackAcknowledgement = (alerts: readonly Alert[]): Promise<void> => changeEach('DELETE', alerts);
export const startSilence = (request: SilenceRequest): Promise<void> => change('POST', '/v1/silences', request);
export const endSilence = (id: string): Promise<void> => change('DELETE', `/v1/silences/${encodeURIComponent(id)}`);
