import { randomUUID } from 'node:crypto';
import type { MonitorEvent } from '../../protocol/events.js';
import type { JournalEntry, StateStore, StoredCheckpoint, WholeState } from '../contracts.js';
import { slicesOf } from '../records.js';
import { CheckpointReader } from './checkpoint-reader.js';
import { entryFields, INDEX_MEMBER, RedisEventLog } from './event-log.js';
import type { Lease } from './lease.js';
import { FENCED, fencedScript } from './script.js';

const DROPS_PER_SCRIPT = 1000;

const ADD_EVENT = `
  local function addEvent(seq, kind, bank, date, json)
    redis.call('XADD', events, string.format('%d-0', seq), 'type', kind, 'bank', bank, 'date', date, 'json', json)
    if bank ~= '' then redis.call('ZADD', eventsByBank, 0, member(bank, seq)) end
  end`;

/** Redis does not roll a script back, so every check comes before the first write. */
const COMMIT = fencedScript(
  ['journal', 'events', 'eventsByBank'],
  `${INDEX_MEMBER}${ADD_EVENT}
  local entry, text, firstSeq = ARGV[1], ARGV[2], tonumber(ARGV[3])
  local lastEntry, seq = tonumber(redis.call('HGET', log, 'entry')), tonumber(redis.call('HGET', log, 'seq'))
  if tonumber(entry) <= lastEntry then
    local stored = redis.call('XRANGE', journal, entry, entry)[1]
    if stored and stored[2][2] == text then return end
    return redis.error_reply('ERR the journal has another entry ' .. entry)
  end
  if tonumber(entry) ~= lastEntry + 1 then
    return redis.error_reply('${FENCED} the journal in Redis ends at ' .. lastEntry .. ', short of entry ' .. entry)
  end
  if firstSeq and firstSeq ~= seq + 1 then return redis.error_reply('ERR the log ends at event ' .. seq) end
  -- These fail on a key of another type.
  redis.call('XLEN', events)
  redis.call('ZCARD', eventsByBank)

  redis.call('XADD', journal, entry .. '-0', 'text', text)
  for at = 4, #ARGV, 4 do
    seq = seq + 1
    addEvent(seq, unpack(ARGV, at, at + 3))
  end
  redis.call('HSET', log, 'entry', entry, 'seq', seq)`,
);

const WRITE_PART = fencedScript(
  ['draft'],
  `
  if ARGV[1] == '0' then redis.call('UNLINK', draft) end
  redis.call('HSET', draft, ARGV[1], ARGV[2])`,
);

const ADOPT_DRAFT = `
  if redis.call('HLEN', draft) ~= tonumber(ARGV[1]) then return redis.error_reply('ERR the checkpoint lacks parts') end
  redis.call('HSET', draft, 'parts', ARGV[1], 'entry', ARGV[2], 'seq', ARGV[3])
  redis.call('UNLINK', checkpoint)
  redis.call('RENAME', draft, checkpoint)`;

const CREATE = fencedScript(
  ['draft', 'checkpoint', 'journal', 'events', 'eventsByBank'],
  `
  if redis.call('HEXISTS', log, 'epoch') == 1 then return redis.error_reply('ERR the store has a log already') end
  ${ADOPT_DRAFT}
  redis.call('UNLINK', journal, events, eventsByBank)
  redis.call('HSET', log, 'epoch', ARGV[4], 'entry', 0, 'seq', 0)`,
);

const CLEAR = fencedScript(
  ['journal', 'events', 'eventsByBank', 'documents'],
  `
  if redis.call('HEXISTS', log, 'epoch') == 1 then return redis.error_reply('ERR the store has a log already') end
  redis.call('UNLINK', journal, events, eventsByBank, documents)`,
);

const COPY_ENTRY = fencedScript(['journal'], `redis.call('XADD', journal, ARGV[1] .. '-0', 'text', ARGV[2])`);

const COPY_EVENTS = fencedScript(
  ['events', 'eventsByBank'],
  `${INDEX_MEMBER}${ADD_EVENT}
  for at = 1, #ARGV, 5 do addEvent(unpack(ARGV, at, at + 4)) end`,
);

const FINISH_COPY = fencedScript(
  ['draft', 'checkpoint'],
  `${ADOPT_DRAFT}
  redis.call('HSET', log, 'epoch', ARGV[4], 'entry', ARGV[5], 'seq', ARGV[6])`,
);

const SAVE_CHECKPOINT = fencedScript(
  ['draft', 'checkpoint', 'journal'],
  `${ADOPT_DRAFT}
  redis.call('XTRIM', journal, 'MINID', ARGV[2] .. '-1')`,
);

const READ_JOURNAL = fencedScript(
  ['journal', 'checkpoint'],
  `
  local due = (redis.call('HGET', log, 'entry') or 0) - (redis.call('HGET', checkpoint, 'entry') or 0)
  if redis.call('XLEN', journal) < due then return redis.error_reply('ERR the journal has lost entries') end
  return redis.call('XRANGE', journal, ARGV[1], '+', 'COUNT', ARGV[2])`,
);

const DROP_EVENTS = fencedScript(
  ['events', 'eventsByBank'],
  `${INDEX_MEMBER}
  local entries = redis.call('XRANGE', events, '-', ARGV[1], 'COUNT', ARGV[2])
  for _, entry in ipairs(entries) do
    redis.call('ZREM', eventsByBank, member(entry[2][4], string.match(entry[1], '%d+')))
  end
  if #entries > 0 then redis.call('XTRIM', events, 'MAXLEN', redis.call('XLEN', events) - #entries) end
  return #entries`,
);

const PUT_DOCUMENT = fencedScript(['documents'], `redis.call('HSET', documents, ARGV[1], ARGV[2])`);

/** The state in Redis, for one term of the lease. Each write checks the fence in the script that makes it. */
export class RedisStateStore extends RedisEventLog implements StateStore {
  constructor(
    private readonly lease: Lease,
    private readonly checkpoints = new CheckpointReader(),
  ) {
    super(lease.session, () => lease.request.memory.epoch);
  }

  readCheckpoint(): Promise<StoredCheckpoint | undefined> {
    return this.checkpoints.read(this.session);
  }

  async create(checkpoint: Iterable<Uint8Array>): Promise<void> {
    const epoch = randomUUID();
    await this.lease.run(CREATE, [await this.writeDraft(checkpoint), 0, 0, epoch]);
    Object.assign(this.lease.request.memory, { epoch, entry: 0 });
  }

  /** Takes over another store's log, in place of `create`. The epoch is written last, so a partial copy is ignored. */
  async copy({ head, checkpoint, journal, events, documents }: WholeState): Promise<void> {
    await this.lease.run(CLEAR);
    let last = checkpoint.entry;
    for (const { entry, text } of journal) await this.lease.run(COPY_ENTRY, [(last = entry), text]);
    for await (const page of events) {
      await this.lease.run(
        COPY_EVENTS,
        page.flatMap((event) => [event.seq, ...entryFields(event)]),
      );
    }
    for (const [name, text] of documents) await this.putDocument(name, text);
    const parts = await this.writeDraft(checkpoint.parts);
    await this.lease.run(FINISH_COPY, [parts, checkpoint.entry, checkpoint.seq, head.epoch, last, head.seq]);
  }

  async readJournal(afterEntry: number, limit: number): Promise<JournalEntry[]> {
    // Replaying the journal changes the prepared monitor, so it must not be handed out again as the checkpoint's.
    this.checkpoints.forget();
    const entries = await this.lease.run<[string, string[]][]>(READ_JOURNAL, [afterEntry + 1, limit]);
    return entries.map(([id, [, text]]) => ({ entry: parseInt(id), text }));
  }

  async commit({ entry, text }: JournalEntry, events: readonly MonitorEvent[]): Promise<void> {
    await this.lease.settled;
    await this.lease.run(COMMIT, [entry, text, events.at(0)?.seq ?? '', ...events.flatMap(entryFields)]);
    const { memory } = this.lease.request;
    memory.entry = Math.max(memory.entry, entry);
  }

  async saveCheckpoint({ entry, seq, parts }: StoredCheckpoint): Promise<void> {
    await this.lease.run(SAVE_CHECKPOINT, [await this.writeDraft(parts), entry, seq]);
  }

  async dropEventsBefore(seq: number): Promise<void> {
    while ((await this.lease.run<number>(DROP_EVENTS, [Math.max(seq - 1, 0), DROPS_PER_SCRIPT])) > 0);
  }

  async getDocument(name: string): Promise<string | undefined> {
    return (await this.session.call((redis) => redis.hget(this.session.address.key('documents'), name))) ?? undefined;
  }

  async putDocument(name: string, text: string): Promise<void> {
    await this.lease.run(PUT_DOCUMENT, [name, text]);
  }

  /** The lease belongs to the caller, who releases it. */
  close(): Promise<void> {
    return Promise.resolve();
  }

  /** Resolves to the number of parts. The lease is renewed between them. */
  private async writeDraft(parts: Iterable<Uint8Array>): Promise<number> {
    let count = 0;
    for (const bytes of parts) {
      for (const slice of slicesOf(bytes)) await this.lease.run(WRITE_PART, [count++, slice]);
    }
    return count;
  }
}
