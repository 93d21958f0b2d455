import type { RedisOptions } from 'ioredis';
import { InputError } from '../../core/errors.js';

export const DEFAULT_PREFIX = 'tailwatch';
const DEFAULT_PORT = 6379;

const KEY_SUFFIXES = {
  log: 'log',
  lease: 'lease',
  journal: 'journal',
  events: 'events',
  eventsByBank: 'events-by-bank',
  checkpoint: 'checkpoint',
  draft: 'checkpoint-draft',
  documents: 'documents',
  ticks: 'ticks',
  ticksRead: 'ticks-read',
  deadLetters: 'dead-letters',
} as const;

export type KeyName = keyof typeof KEY_SUFFIXES;

/** Where one monitor lives: a server, and a prefix on it. */
export interface RedisAddress {
  /** Host and port, and so safe to show. */
  label: string;
  connection: Pick<RedisOptions, 'host' | 'port' | 'username' | 'password' | 'db' | 'tls'>;
  key(name: KeyName): string;
  channel(name: string): string;
}

/** It never quotes the URL, which may hold a password. */
function badUrl(): InputError {
  return new InputError(
    'The Redis URL must be like redis://HOST:PORT or rediss://USER:PASSWORD@HOST:PORT/DB, ' +
      'with any of / ? # % in the password percent-encoded.',
  );
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    throw badUrl();
  }
}

export function redisAddress(text: string, prefix = DEFAULT_PREFIX): RedisAddress {
  const url = URL.parse(text);
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol)) throw badUrl();
  if (!/^(\/\d*)?$/.test(url.pathname + url.search + url.hash)) throw badUrl();
  if (!/^\S+$/.test(prefix)) throw new InputError('The Redis prefix must not be empty or hold spaces.');
  const port = Number(url.port || DEFAULT_PORT);
  const db = Number(url.pathname.slice(1));
  return {
    label: `${url.hostname}:${port}`,
    connection: {
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port,
      db,
      username: decoded(url.username),
      password: decoded(url.password),
      ...(url.protocol === 'rediss:' && { tls: {} }),
    },
    key: (name) => `${prefix}:${KEY_SUFFIXES[name]}`,
    // Channels, unlike keys, are shared by all of a server's databases.
    channel: (name) => `${prefix}:${db}:${name}`,
  };
}
