// The parts of the Redis store that need no server.
import { describe, expect, it } from 'vitest';
import { isRelayed } from '../../src/failover/messages.js';
import { deadLetter, ticksIn } from '../../src/failover/tick-entry.js';
import { redisAddress } from '../../src/store/redis/address.js';
import { findPossibleLoss } from '../../src/store/redis/continuity.js';

describe('a Redis URL', () => {
  it('gives the server, and a label with no password', () => {
    const address = redisAddress('rediss://desk:p%40ss%2F@[::1]:7000/3', 'risk');
    expect(address.connection).toEqual({
      host: '::1',
      port: 7000,
      db: 3,
      username: 'desk',
      password: 'p@ss/',
      tls: {},
    });
    expect([address.label, address.key('ticks'), address.channel('x')]).toEqual([
      '[::1]:7000',
      'risk:ticks',
      'risk:3:x',
    ]);
    expect(redisAddress('redis://localhost').connection).toEqual({ host: 'localhost', port: 6379, db: 0 });
  });

  it('gives the sentinels, and the name under which they know the primary', () => {
    const { label, connection } = redisAddress('rediss+sentinel://:a:b@one,[::1]:7/risk/2?sentinel_password=c+d');
    expect(label).toBe('one:26379,[::1]:7/risk');
    expect(connection).toMatchObject({
      name: 'risk',
      db: 2,
      password: 'a:b',
      sentinelPassword: 'c+d',
      sentinelTLS: {},
    });
  });

  it.each([
    'redis://:hunter2@one,two',
    'redis://:hunter2@h?cert=plain-has-none',
    'redis+sentinel://:hunter2@no-name',
    'localhost:6379',
    'http://:hunter2@h',
    'redis://u:12/hunter2@h',
    'redis://:hunter2%@h',
    'redis://u:1#hunter2@h',
  ])('is refused without being quoted: %s', (url) =>
    expect(() => redisAddress(url)).toThrow(/^The Redis URL must be like(?!.*hunter2)/),
  );
});

describe('the epoch', () => {
  const log = { epoch: 'e', entry: '7', holder: 'me', fence: '3-x', server: 'old' };
  const me = { id: 'me', epoch: 'e', fence: '3-x', entry: 7 };
  const stranger = { id: 'other', entry: 0 };

  it.each([
    ['on the same server', { ...log, server: 'new' }, stranger],
    ['where the last writer finds all that it wrote', log, me],
    ['where it finds a write that was never confirmed', { ...log, entry: '8' }, me],
  ])('stays %s', (_, record, memory) => expect(findPossibleLoss(record, 'new', memory)).toBeUndefined());

  it.each([
    ['where entries are missing', { ...log, server: 'new', entry: '5' }, me],
    ['where nobody can vouch', log, stranger],
    ['after an orderly shutdown, which may not have been the last', { ...log, released: 'yes' }, stranger],
    ['where another engine wrote later', { ...log, fence: '4-y' }, me],
    ['where the server has not heard that another engine followed', log, { ...me, fence: undefined }],
    ['after a restore', { ...log, server: 'new', restored: 'yes' }, me],
  ])('changes %s', (_, record, memory) => expect(findPossibleLoss(record, 'new', memory)).toEqual(expect.any(String)));
});

describe('an entry of the tick stream', () => {
  const seal = { type: 'seal', date: '2025-01-02' };
  const json = JSON.stringify(seal);

  it.each([
    [['data', json], 1],
    [['anything', `[${json},${json}]`], 2],
    [['source', 'desk', 'data', `${json}\n${json}`], 2],
    [['type', 'seal', 'date', '2025-01-02'], 1],
  ])('may be %j', (fields, count) => expect(ticksIn(fields, 1000)).toEqual(Array(count).fill(seal)));

  it('gets the types of its fields from the schemas, so that an id of digits stays text', () => {
    const fields = { type: 'close', id: '0005', date: '2025-01-02', close: '7.5e1', volume: '', jump: 'True' };
    expect(ticksIn(Object.entries(fields).flat(), 1000)).toEqual([
      { ...fields, close: 75, volume: undefined, jump: true },
    ]);
  });

  it.each([
    [['type', 'close', 'id', 'A', 'date', '2025-01-02', 'close', '0x10'], 'must be a number above 0'],
    [['data', '[{'], 'not JSON'],
    [['data', json, 'data', json], 'two fields of one name'],
    [['a', '1', 'b', '2'], 'needs a field "data"'],
    [['data', json.repeat(40)], 'over the limit of 1000 bytes'],
    [null, 'trimmed or deleted'],
  ])('is refused with the cause: %#', (fields, cause) => {
    expect(ticksIn(fields, 1000)).toEqual([{ type: 'bad', reason: expect.stringContaining(cause) }]);
  });

  it('leaves only its refused messages in a dead letter if it is large', () => {
    const many = Array.from({ length: 1000 }, (_, revision) => ({ ...seal, revision }));
    const [reason, , entry] = deadLetter(['data', JSON.stringify(many)], [{ index: 7, reason: 'why' }]);
    expect([reason, JSON.parse(JSON.parse(entry).data)]).toEqual(['why', [many[7]]]);
  });
});

it('relays all of the API but ticks', () => {
  const relayed = (url) => isRelayed({ url });
  expect(['/v1/banks/A?x=1', '/v1/silences'].map(relayed)).toEqual([true, true]);
  expect(['/v1/ticks', '/v1/%74icks', '/v1/ingest?replies=all', '/v1/../metrics'].filter(relayed)).toEqual([]);
});
