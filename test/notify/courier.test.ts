import { expect, it } from 'vitest';
import { Courier } from '../../src/notify/courier.js';
import { startReceiver } from './scene.js';

it('sends nothing once another process is the active one', async () => {
  const { url, requests } = await startReceiver();
  const answers = [true, false];
  const courier = new Courier(
    { name: 'desk', url, timeout_seconds: 60 },
    { now: Date.now, count() {}, signal: new AbortController().signal, mayWrite: async () => answers.shift() },
  );
  const letter = { body: '{}', headers: {} };
  expect(await courier.post(letter)).toBe('delivered');
  await expect(courier.post(letter)).rejects.toThrow('lease');
  expect(requests).toHaveLength(1);
});
