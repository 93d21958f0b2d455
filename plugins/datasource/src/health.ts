import type { TestDataSourceResponse } from '@grafana/data';
import { catchError, firstValueFrom, map, of, timeout } from 'rxjs';
import type { TailwatchClient } from '../../../src/client/index.js';
import { messageOf } from '../../../src/core/errors.js';
import { TOKEN_REFUSED } from './client.js';
import { pollMs, type Settings } from './settings.js';

const STREAM_LIMIT_MS = 5000;

function canStream(client: TailwatchClient): Promise<boolean> {
  return firstValueFrom(
    client.stream({ types: [] }).pipe(
      map((item) => item.type === 'connection' && item.state === 'open'),
      timeout(STREAM_LIMIT_MS),
      catchError(() => of(false)),
    ),
  );
}

async function describeTransport(client: TailwatchClient, settings: Settings): Promise<string> {
  const polls = `live panels poll every ${pollMs(settings) / 1000} s.`;
  if (settings.pollOnly) return `As set, ${polls}`;
  return (await canStream(client)) ? 'Live panels stream.' : `WebSockets do not get through, so ${polls}`;
}

async function describeMonitor(client: TailwatchClient, settings: Settings): Promise<string> {
  const { tokens, scope } = await client.access();
  if (scope === undefined) throw new Error('That URL answers, but not as a Tailwatch monitor does.');
  if (scope === null) throw new Error(TOKEN_REFUSED);
  const [{ version, peers, date, simulated }, { problems }, transport] = await Promise.all([
    client.status(),
    client.request<{ problems: string[] }>('GET', '/healthz'),
    describeTransport(client, settings),
  ]);
  return [
    `Tailwatch ${version} ranks ${peers} ${simulated ? 'simulated ' : ''}banks${date ? ` as of ${date}` : ''}.`,
    transport,
    ...(problems.length > 0 ? [`It reports: ${problems.join('; ')}.`] : []),
    ...(tokens && scope !== 'read' ? [`The token has the ${scope} scope, and read is enough.`] : []),
  ].join(' ');
}

/** What "Save & test" shows. */
export async function checkHealth(client: TailwatchClient, settings: Settings): Promise<TestDataSourceResponse> {
  try {
    return { status: 'success', message: await describeMonitor(client, settings) };
  } catch (error) {
    return { status: 'error', message: messageOf(error) };
  }
}
