import type { DataSourceJsonData } from '@grafana/data';

/** Every viewer can read these. */
export interface Settings extends DataSourceJsonData {
  pollSeconds?: number;
  /** For a proxy that is known not to pass WebSockets. */
  pollOnly?: boolean;
}

/** These stay on Grafana's server, where the route in plugin.json adds the token to each request. */
export interface SecureSettings {
  token?: string;
}

export const DEFAULT_POLL_SECONDS = 5;
const LEAST_POLL_SECONDS = 1;

export function pollMs({ pollSeconds }: Settings): number {
  // Provisioning can give a string, from an environment variable.
  return 1000 * Math.max(LEAST_POLL_SECONDS, Number(pollSeconds) || DEFAULT_POLL_SECONDS);
}
