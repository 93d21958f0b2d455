import { execFileSync, spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { output, parseJsonLines } from '../support/cli.js';
import { feedOf, sealedEvents, simulatedSetup } from '../support/feed.js';
import { scratchFolder } from '../support/scratch.js';
import { configFlags, connect, startServer, until } from '../support/server.js';

const hasPrlimit = spawnSync('prlimit', ['--version']).status === 0;

// A limit on the size of the process's files makes the kernel fail its writes, as a full disk does.
test.skipIf(!hasPrlimit && process.env.CI !== 'true')(
  'while writes fail, ticks are refused and nothing is announced or lost',
  async () => {
    const { folder, model, until: warm, serve } = await simulatedSetup();
    const days = feedOf(folder, warm).slice(0, 30);
    const state = scratchFolder();
    let server = await startServer([...serve, '--state', state, ...configFlags({ heartbeat_seconds: 0.1 })]);
    const limitFiles = (bytes) => execFileSync('prlimit', ['--pid', String(server.child.pid), `--fsize=${bytes}:`]);
    const batchOf = ({ ticks, seal }) => [...ticks, seal];
    const subscriber = await server.subscribe();
    for (const day of days.slice(0, 5)) await server.send(batchOf(day));
    const before = await server.get('/v1/banks');

    limitFiles(1);
    for (let attempt = 0; attempt < 2; attempt++) {
      const reply = await server.request('POST', '/v1/ticks', batchOf(days[5]));
      expect(reply).toMatchObject({
        status: 503,
        body: { error: expect.stringMatching(/nothing was accepted.*store failed/) },
      });
    }
    const feed = await connect(`${server.url}/v1/ticks`);
    feed.send(batchOf(days[5]));
    expect((await feed.closed).code).toBe(1013);
    expect(feed.messages).toEqual([{ message: 0, error: expect.stringMatching(/nothing was accepted/) }]);
    expect((await server.request('GET', '/readyz')).status).toBe(503);
    expect(await server.get('/v1/banks')).toEqual(before);
    expect((await subscriber.caughtUp()).at(-1).seq).toBe(before.seq);

    limitFiles('unlimited');
    await until(
      async () => (await server.request('GET', '/readyz')).status === 200,
      'the monitor to recover by itself',
    );
    for (const day of days.slice(5)) await server.send(batchOf(day));
    const events = await subscriber.caughtUp();
    const range = ['--from', days[0].date, '--to', days.at(-1).date];
    expect(sealedEvents(events)).toEqual(
      sealedEvents(parseJsonLines(await output('replay', folder, '--model', model, ...range))),
    );

    await server.kill();
    server = await startServer(['serve', '--state', state]);
    expect(await server.events()).toEqual(events);
    expect((await server.get(`/v1/system/history?from=${days[0].date}`)).history).toHaveLength(days.length);
  },
);
