import type { KeyName } from './address.js';

export interface Script {
  keys: readonly KeyName[];
  lua: string;
}

export type Argument = string | number | Buffer;

/** Begins the error of a script whose caller may write no more. */
export const FENCED = 'FENCED';

/**
 * A Lua script, whose body sees each key as a local of that name. It may write past `maxmemory`, or unread ticks that
 * had filled Redis's memory would keep the engine from consuming them.
 */
export function script(keys: readonly KeyName[], body: string, flag: 'allow-oom' | 'no-writes' = 'allow-oom'): Script {
  const locals = keys.length > 0 ? `local ${keys.join(', ')} = unpack(KEYS)` : '';
  return { keys, lua: `#!lua flags=${flag}\n${locals}\n${body}` };
}

/** A script that only the holder of the lease can run. Its first argument is the holder's fence (see `Lease`). */
export function fencedScript(keys: readonly KeyName[], body: string): Script {
  const check = `
    local fence = table.remove(ARGV, 1)
    local current = redis.call('HGET', log, 'fence')
    if not current then return redis.error_reply('${FENCED} Redis was emptied, or has evicted the state') end
    if current ~= fence then return redis.error_reply('${FENCED} another engine has taken the lease') end`;
  return script(['log', ...keys], `${check}\n${body}`);
}
