import { UnavailableError } from '../../core/errors.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { EventLog, EventQuery, LogHead } from '../contracts.js';
import { script } from './script.js';
import type { RedisSession } from './session.js';

/** Redis serves nobody else while a script runs, so a search goes through the log in pages. */
const PAGE = 1000;

/** A member of the index by bank is the id as JSON, so that no id is a prefix of another, and then the padded seq. */
export const INDEX_MEMBER = `local function member(bank, seq) return bank .. string.format('%016d', seq) end`;

/** An entry of the stream, whose id is the event's seq, has these fields in this order. */
export function entryFields(event: MonitorEvent): [type: string, bank: string, date: string, json: string] {
  return [
    event.type,
    'bank' in event && event.bank ? JSON.stringify(event.bank) : '',
    event.date,
    JSON.stringify(event),
  ];
}

const HEAD = script(
  ['log', 'events'],
  `
  local oldest = redis.call('XRANGE', events, '-', '+', 'COUNT', 1)[1]
  return {redis.call('HGET', log, 'epoch'), redis.call('HGET', log, 'seq'), oldest and oldest[1] or false}`,
  'no-writes',
);

const READ_PAGE = script(
  ['log', 'events', 'eventsByBank'],
  `${INDEX_MEMBER}
  local first, last, order, count, bank, types, from, to = unpack(ARGV)
  local isBackwards = order == 'desc'
  if isBackwards then first, last = last, first end
  local entries = {}
  if bank == '' then
    entries = redis.call(isBackwards and 'XREVRANGE' or 'XRANGE', events, first, last, 'COUNT', count)
  else
    local members = redis.call(isBackwards and 'ZREVRANGEBYLEX' or 'ZRANGEBYLEX', eventsByBank,
      '[' .. member(bank, first), '[' .. member(bank, last), 'LIMIT', 0, count)
    for _, found in ipairs(members) do
      local seq = string.match(string.sub(found, -16), '[1-9]%d*')
      entries[#entries + 1] = redis.call('XRANGE', events, seq, seq)[1]
    end
  end
  local matches = {}
  for _, entry in ipairs(entries) do
    local kind, date, json = entry[2][2], entry[2][6], entry[2][8]
    if date >= from and date <= to and (types == '' or string.find(types, '"' .. kind .. '"', 1, true)) then
      matches[#matches + 1] = json
    end
  end
  return {redis.call('HGET', log, 'epoch'), #entries == tonumber(count) and entries[#entries][1], matches}`,
  'no-writes',
);

type Page = [epoch: string | null, lastIdIfFull: string | null, matches: string[]];

/** Reads the log of one epoch. Once Redis holds another, every read fails, so the two are never mixed. */
export class RedisEventLog implements EventLog {
  constructor(
    protected readonly session: RedisSession,
    private readonly epoch: () => string | undefined,
  ) {}

  async head(): Promise<LogHead> {
    const [epoch, seq, oldestId] = await this.session.run<[string | null, string, string | null]>(HEAD, []);
    const oldestSeq = oldestId === null ? Number(seq) + 1 : parseInt(oldestId);
    return { epoch: this.checked(epoch), seq: Number(seq), oldestSeq };
  }

  async readEvents(query: EventQuery): Promise<MonitorEvent[]> {
    const { after = 0, before = Number.MAX_SAFE_INTEGER, limit, newestFirst } = query;
    const { bank, types, severities, from, to } = query;
    const filters = [JSON.stringify(bank) ?? '', JSON.stringify(types) ?? '', from ?? '0000', to ?? '9999-12-31'];
    const count = (types ?? severities ?? from ?? to) === undefined ? Math.min(limit, PAGE) : PAGE;
    const found: MonitorEvent[] = [];
    for (let [first, last] = [after + 1, before - 1]; first <= last && found.length < limit;) {
      const range = [first, last, newestFirst ? 'desc' : 'asc', count];
      const [epoch, lastId, matches] = await this.session.run<Page>(READ_PAGE, [...range, ...filters]);
      this.checked(epoch);
      // Severity is filtered here, since the stream's entries have no field for it.
      const events = matches.map((json) => JSON.parse(json) as MonitorEvent);
      found.push(...events.filter(({ severity }) => severities?.includes(severity) ?? true));
      if (lastId === null) break;
      if (newestFirst) last = parseInt(lastId) - 1;
      else first = parseInt(lastId) + 1;
    }
    return found.slice(0, limit);
  }

  private checked(epoch: string | null): string {
    if (epoch === this.epoch()) return epoch;
    const reason = new UnavailableError('the log in Redis is gone, or has a new epoch');
    this.session.end(reason);
    throw reason;
  }
}
