import { expect, it } from 'vitest';
import { Attempts } from '../../src/notify/attempts.js';

it('sends nothing once another process is the active one', async () => {
  let sent = 0;
  const answers = [true, false];
  const attempts = new Attempts(
    { name: 'desk' },
    { now: Date.now, count() {}, signal: new AbortController().signal, mayWrite: async () => answers.shift() },
  );
  const send = async () => (sent++, { verdict: 'delivered' });
  expect(await attempts.make(send)).toBe('delivered');
  await expect(attempts.make(send)).rejects.toThrow('lease');
  expect(sent).toBe(1);
});
