// The scripts that read and acknowledge the tick stream. Both are fenced (see `Lease`): an engine that woke from a
// pause could otherwise take entries from under its successor, and so put them out of order.
import { fencedScript } from '../store/redis/script.js';
import type { Fields } from './tick-entry.js';

const GROUP = 'tailwatch';
/** Every engine reads under one name, so what one leaves pending is the first thing that the next one reads. */
const CONSUMER = 'engine';
const DEAD_LETTERS_KEPT = 100_000;

const SHARED = `
  local function named(list)
    local map = {}
    for at = 1, #list, 2 do map[list[at]] = list[at + 1] end
    return map
  end
  local function groups()
    local found = {}
    if redis.call('EXISTS', ticks) == 0 then return found end
    for _, fields in ipairs(redis.call('XINFO', 'GROUPS', ticks)) do found[named(fields).name] = named(fields) end
    return found
  end
  local function addDeadLetter(id, reason, rejected, entry)
    redis.call('XADD', deadLetters, 'MAXLEN', '~', ${DEAD_LETTERS_KEPT}, '*',
      'id', id, 'reason', reason, 'rejected', rejected, 'entry', entry)
  end`;

export type StreamEntry = [id: string, fields: Fields];
export type ReadReply = [entries: StreamEntry[], lastDeliveredId: string, unread: number, lost: number];

/**
 * Reads the pending entries, or else new ones. Redis gives no sign when unread entries are trimmed, so the script finds
 * such a loss by comparing its own count of entries read with the stream's count of entries added.
 */
export const READ = fencedScript(
  ['ticks', 'ticksRead', 'deadLetters'],
  `${SHARED}
  local count = tonumber(ARGV[1])
  if not groups()['${GROUP}'] then
    redis.call('XGROUP', 'CREATE', ticks, '${GROUP}', 0, 'MKSTREAM')
    redis.call('SET', ticksRead, 0)
  end
  local function read(from)
    local reply = redis.call('XREADGROUP', 'GROUP', '${GROUP}', '${CONSUMER}', 'COUNT', count, 'STREAMS', ticks, from)
    return reply and reply[1][2] or {}
  end
  local group, stream = groups()['${GROUP}'], named(redis.call('XINFO', 'STREAM', ticks))
  local added, lastId = stream['entries-added'], group['last-delivered-id']
  local before = tonumber(redis.call('GET', ticksRead) or 0)
  local pending = group.pending > 0 and read('0') or {}
  if #pending > 0 then return {pending, lastId, added - before, 0} end

  local entries = read('>')
  local counted = #entries < count and added or math.max(before, added - stream.length) + #entries
  local lost = math.max(counted - before - #entries, 0)
  if lost > 0 then addDeadLetter(lastId, lost .. ' entries after this id were trimmed or deleted unread; send them again', '[]', 'null') end
  if counted ~= before then redis.call('SET', ticksRead, counted) end
  return {entries, #entries > 0 and entries[#entries][1] or lastId, added - counted, lost}`,
);

/** Takes four values for each entry: its id, and a dead letter or blanks. Then trims what no group needs any more. */
export const ACKNOWLEDGE = fencedScript(
  ['ticks', 'deadLetters'],
  `${SHARED}
  -- This fails on a key of another type, before anything is acknowledged.
  redis.call('XLEN', deadLetters)
  for at = 1, #ARGV, 4 do
    local wasPending = redis.call('XACK', ticks, '${GROUP}', ARGV[at]) == 1
    if wasPending and ARGV[at + 1] ~= '' then addDeadLetter(unpack(ARGV, at, at + 3)) end
  end

  local function sortable(id)
    local time, number = string.match(id, '(%d+)-(%d+)')
    return string.rep('0', 20 - #time) .. time .. string.rep('0', 20 - #number) .. number
  end
  local oldest
  for name, group in pairs(groups()) do
    local needed = group.pending > 0 and redis.call('XPENDING', ticks, name)[2] or group['last-delivered-id']
    if not oldest or sortable(needed) < sortable(oldest) then oldest = needed end
  end
  if oldest then redis.call('XTRIM', ticks, 'MINID', oldest) end`,
);
