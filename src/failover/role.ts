import type { Metrics } from '../runtime/metrics.js';
import type { RedisAddress } from '../store/redis/address.js';
import type { Permission } from '../store/redis/permissions.js';
import type { RedisSession } from '../store/redis/session.js';
import type { SharedPort } from './shared-port.js';
import type { Teardown } from '../server/startup/teardown.js';

export const ROLES = ['engine', 'gateway'] as const;

export interface RedisOptions {
  address: RedisAddress;
  role: (typeof ROLES)[number];
  leaseSeconds: number;
}

/** What a role has for one session with Redis. */
export interface RoleContext {
  session: RedisSession;
  /** Runs when the session ends, or the process does. */
  teardown: Teardown;
  metrics: Metrics;
  port: SharedPort;
  /** Tells callers why the role is not served yet. Rejects once the process is to stop. */
  wait: (reason: string) => Promise<void>;
}

export interface Role {
  /** Begins the message that callers get while the role is not served, as in "this engine is a standby". */
  waitingAs: string;
  permissions: readonly Permission[];
  /** Resolves to the URL once it serves. */
  start(context: RoleContext): Promise<string>;
}
