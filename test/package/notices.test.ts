// The pages of March 2023 that the README and the guide quote are what the monitor really sends.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startReceiver } from '../notify/scene.js';
import { feedOf, fitModelFile } from '../support/feed.js';
import { configFlags, startServer, until } from '../support/server.js';
import { describeWithRealData, sharedPath } from '../support/shared-data.js';

const quotedIn = (page) =>
  [...readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8').matchAll(/^```text\n(.*?)\n```/gms)].map(
    ([, text]) => text.replaceAll('\n', ' '),
  );

describeWithRealData('the pages that the manual quotes', () => {
  test('are sent on the closes of March 2023', async () => {
    const [folder, receiver] = [sharedPath('data', 'us-2023'), await startReceiver()];
    const receivers = [{ name: 'risk-room', type: 'slack', url: receiver.url, group_seconds: 0 }];
    const flags = ['--model', await fitModelFile(folder, '2021-12-31'), ...configFlags({ notify: { receivers } })];
    const server = await startServer(['serve', folder, '--until', '2023-03-08', ...flags]);
    const sent = () =>
      receiver
        .taken()
        .map(({ json }) => json.text)
        .join('\n');
    for (const { date, ticks, seal } of feedOf(folder, '2023-03-08', '2023-03-13')) {
      await server.send([...ticks, seal]);
      await until(() => sent().includes(`(${date})`), `the notice of ${date}`);
    }

    // The last is of a dead feed, which that month did not have.
    const quoted = ['README.md', 'docs/guide/3-you-were-paged.md'].flatMap(quotedIn).slice(0, -1);
    expect(quoted).toHaveLength(5);
    for (const page of quoted) expect(sent()).toContain(page);
  });
});
