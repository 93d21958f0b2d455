// What the tests of whole processes on Redis share.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { feedOf, simulatedSetup } from '../support/feed.js';
import { until } from '../support/server.js';

const LIMIT_MS = 180_000;

/** Like `until`, but gentle on the process that it asks, and patient while that changes its server. */
export function eventually(probe, what) {
  const attempt = async () =>
    (await Promise.resolve()
      .then(probe)
      .catch(() => false)) || setTimeout(100, false);
  return until(attempt, what, LIMIT_MS);
}

export const readiness = async (server) => (await server.request('GET', '/readyz')).body;
export const ready = (server) => eventually(async () => (await readiness(server)).ready, 'a process to be ready');

export const waitingFor = (server, cause) =>
  eventually(async () => (await readiness(server)).problems.join().includes(cause), `a process to say "${cause}"`);

export const withoutTimes = (events) => events.map((event) => ({ ...event, time: undefined }));

/** Simulated banks whose every event follows from the feed: a bootstrap would enter whenever its worker was done. */
export async function repeatableSetup() {
  const setup = await simulatedSetup();
  const file = join(setup.folder, 'tailwatch.json');
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), network: { schedule: 'never' } }));
  return { ...setup, days: feedOf(setup.folder, setup.until) };
}

/** Every row that the history routes give. */
export async function wholeHistory(server) {
  const { banks } = await server.get('/v1/banks');
  const { countries, regions } = await server.get('/v1/regions');
  const paths = [
    '/v1/system/history',
    ...banks.map(({ id }) => `/v1/banks/${encodeURIComponent(id)}/history`),
    ...[...countries, ...regions].map(({ kind, name }) => `/v1/regions/history?${new URLSearchParams({ kind, name })}`),
  ];
  const history = {};
  for (const path of paths) history[path] = (await eventually(() => server.get(path), path)).history;
  return history;
}
