// Checks at the start that the Redis user may do all that a role needs, so that one error lists all that is lacking.
import { InputError } from '../../core/errors.js';
import { script } from './script.js';
import type { RedisSession } from './session.js';

/** A command, with arguments that show the key or channel. It is never run. */
export type Permission = readonly [command: string, ...args: string[]];

const ALLOWED = script(
  [],
  `
  local verdicts = {}
  for at, need in ipairs(cjson.decode(ARGV[1])) do verdicts[at] = redis.acl_check_cmd(unpack(need)) and 1 or 0 end
  return verdicts`,
  'no-writes',
);

export async function checkPermissions(session: RedisSession, permissions: readonly Permission[]): Promise<void> {
  const verdicts = await session
    .promptly(session.run<number[]>(ALLOWED, [JSON.stringify(permissions)]))
    .catch((error) => {
      session.signal.throwIfAborted();
      // Any other refusal, as by a server that is still loading, says nothing of our rights.
      return /NOPERM/.test(String(error)) ? undefined : [];
    });
  const lacking = verdicts
    ? permissions.filter((_, at) => verdicts[at] === 0).map((each) => each.slice(0, 2).join(' '))
    : ['EVAL'];
  if (lacking.length === 0) return;
  const { address } = session;
  const all = address.key('log').replace(/log$/, '*');
  throw new InputError(
    `Redis at ${address.label} does not allow this user: ${lacking.join(', ')}. ` +
      `Its ACL needs ~${all} &${all} +@all -@dangerous +info.`,
  );
}
