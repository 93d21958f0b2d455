// SVB's last days on the smallest monitor there can be: three banks with no names, and too short a
// history for clusters.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { feedOf } from '../support/feed.js';
import { scratchFolder } from '../support/scratch.js';
import { configFlags, startServer, until } from '../support/server.js';
import { describeWithRealData, sharedPath } from '../support/shared-data.js';
import { isPainted, openPage, panelOf, shows, tileOf } from './chromium.js';

const BANKS = ['SIVB', 'FRC', 'JPM'];
const WHITE = 'rgb(255, 255, 255)';

/** The header, and the rows of these banks and their index. */
function trimmed(file, from = '') {
  const lines = readFileSync(sharedPath('data', 'us-2023', file), 'utf8').split('\n');
  return lines
    .filter((line, at) => at === 0 || (line >= from && [...BANKS, 'SPX'].includes(line.split(',')[1])))
    .join('\n');
}

/** Counts the chimes and keeps the notifications, which a browser without a desktop would not show. */
function listenToBell() {
  window.heard = { chimes: 0, notices: [] };
  const { start } = OscillatorNode.prototype;
  OscillatorNode.prototype.start = function () {
    window.heard.chimes++;
    start.call(this);
  };
  window.Notification = function (_, { body }) {
    window.heard.notices.push(body);
  };
  window.Notification.requestPermission = () => Promise.resolve('granted');
}

// One monitor and one page live through this suite, so its tests run in order.
describeWithRealData('March 2023', () => {
  let server, page, days;
  const open = (link) => page.goto(`${server.url}/#/${link}`);
  const cards = () => page.getByRole('list', { name: 'Shocks and halts' });
  const inBand = (grade, id) => tileOf(page.getByRole('group', { name: `Grade ${grade}` }), id);
  const colourOf = (id) => tileOf(page, id).evaluate((tile) => getComputedStyle(tile).backgroundColor);
  const heard = () => page.evaluate(() => window.heard);
  const quote = (id, time, price) => ({ type: 'quote', id, time: `2023-03-${time}:00Z`, price });

  beforeAll(async () => {
    const folder = scratchFolder({
      'banks.csv': `id,country,currency,index\n${BANKS.map((id) => `${id},US,USD,SPX\n`).join('')}`,
      'prices.csv': trimmed('prices.csv', '2022-08-01'),
      'fundamentals.csv': trimmed('fundamentals.csv'),
    });
    days = feedOf(folder, '2023-03-08', '2023-03-16');
    const flags = ['--until', '2023-03-08', '--cutoff', 'complete', ...configFlags({ heartbeat_seconds: 1 })];
    server = await startServer(['serve', folder, ...flags]);
    ({ page } = await openPage(server.url));
  });
  afterAll(async () => {
    await page?.close();
    await server?.stop();
  });

  test('the day before, only the bank at D stands out, and no tile repeats its id', async () => {
    await shows(page, 'No new shock, and no halt. 1 bank at D or E.');
    await inBand('D', 'SIVB').waitFor();
    expect(await page.locator('.tile.filled').count()).toBe(1);
    expect((await tileOf(page, 'JPM').innerText()).match(/JPM/g)).toHaveLength(1);
    expect(await page.getByRole('button', { name: 'Ratings' }).count()).toBe(0);
  });

  test('stress has its history from the first start, and SRISK sums the shortfalls', async () => {
    await shows(panelOf(page, 'Banks at D or E'), '1 of 3 33%');
    await isPainted(panelOf(page, 'Banks at D or E'));
    await isPainted(panelOf(page, 'Total SRISK'));
    const details = await Promise.all(BANKS.map((id) => server.get(`/v1/banks/${id}`)));
    const known = details.flatMap(({ indicators }) => indicators.SRISKMES ?? []);
    const { srisk, srisk_banks: count } = (await server.get('/v1/system/history')).history.at(-1);
    expect(count).toBe(known.length);
    expect(srisk).toBeCloseTo(known.reduce((sum, shortfall) => sum + Math.max(0, shortfall), 0));
    await shows(panelOf(page, 'Total SRISK'), `${count} bank`);
  });

  test('a run moves the tile at once, is the one white thing, and rings once', async () => {
    await page.evaluate(listenToBell);
    const listening = page.waitForResponse(/\/v1\/alerts/);
    await page.getByRole('button', { name: 'Sound off' }).click();
    await page.getByRole('button', { name: 'Sound on' }).waitFor();
    await listening;
    await server.send([quote('SIVB', '09T14:31', 260), quote('SIVB', '09T14:32', 255)]);
    await server.send([quote('SIVB', '09T14:33', 181), quote('SIVB', '09T14:34', 180)]);
    await inBand('E', 'SIVB').waitFor();
    await shows(cards(), '−32.8%');
    expect([await colourOf('SIVB'), (await colourOf('JPM')) === WHITE]).toEqual([WHITE, false]);
    await until(async () => (await heard()).chimes > 0, 'the chime');
    expect(await heard()).toEqual({ chimes: 1, notices: [expect.stringMatching(/^SIVB down 33% at 180.00/)] });
  });

  test('a bank with no price today shows its last return with its date', async () => {
    expect(await tileOf(page, 'JPM').innerText()).toContain('8 Mar');
  });

  test('a page opened later has the live price, says that it is delayed, and does not ring again', async () => {
    await server.send([{ ...quote('SIVB', '09T14:35', 179), delay_seconds: 900 }]);
    await shows(cards(), '−33.2%');
    await page.addInitScript(listenToBell);
    await page.reload();
    await shows(cards(), 'at 179.00 delayed 15 min');
    await shows(panelOf(page, 'Alerts'), 'SIVB down 33%');
    expect((await heard()).notices).toEqual([]);
  });

  test("the bank's page has its price, its path against both triggers, and what its grade has meant", async () => {
    await open('bank/SIVB');
    const { shock_price: shock, downgrade_price: downgrade, path } = await server.get('/v1/banks/SIVB');
    expect(path.map(({ price }) => price)).toEqual([260, 255, 181, 180, 179]);
    const today = panelOf(page, 'Today against its triggers');
    for (const price of [shock, downgrade]) await shows(today, price.toFixed(2));
    await isPainted(today);
    await page.getByRole('img', { name: /9 Mar 2023: 179.00, −33.2%, grade E, a shock, paged$/ }).waitFor();
    await shows(panelOf(page, 'What grade E has meant'), 'about 1 in 13 collapsed within half a year');
    await shows(panelOf(page, 'What grade E has meant'), 'Most banks at D or E do not collapse');
  });

  test('its alerts are one entry that leads with the move, and the audit has the acknowledgement', async () => {
    await open('alerts');
    const entry = panelOf(page, /by bank/).locator('.entry', { hasText: 'SIVB' });
    expect(await entry.locator('.text').innerText()).toBe('SIVB down 33% at 180.00');
    await page.getByLabel('Your name').fill('Duty officer');
    await entry.getByRole('button', { name: 'Acknowledge' }).click();
    await entry.getByRole('button', { name: 'Take back' }).waitFor();
    await shows(panelOf(page, 'Who changed what'), 'signed “Duty officer”');
  });

  test('a date that waits for its seal names the bank and the remedy', async () => {
    await open('');
    for (const { ticks } of days.slice(0, 4)) await server.send(ticks.map((tick) => ({ ...tick, jump: true })));
    await shows(
      page.getByRole('alert'),
      /2023-03-10 is not sealed.*It waits for SIVB: send what is lacking, or a seal/,
    );
  });

  test('a halted bank is loud, and its last return does not pass for a current one', async () => {
    await server.send([{ type: 'seal', date: '2023-03-10' }]);
    await shows(tileOf(page, 'SIVB'), 'Halted');
    expect(await tileOf(page, 'SIVB').innerText()).not.toContain('%');
    expect(await colourOf('SIVB')).toBe(WHITE);
    await shows(cards().locator('.halt'), '−60.4% at 106.04 on 9 Mar');
  });

  test('on a phone every page fits the width, shows no broken figure, and hides no band', async () => {
    await page.setViewportSize({ width: 390, height: 844 });
    for (const [link, text] of [
      ['bank/SIVB', 'Last price before the halt'],
      ['alerts', 'by bank'],
      ['network', 'No network yet'],
      ['model', 'This monitor has no clusters'],
      ['', 'Regions and countries'],
    ]) {
      await open(link);
      await shows(page, text);
      await page.getByText('Loading…').first().waitFor({ state: 'detached' });
      expect(await page.locator('main').evaluate((main) => main.scrollWidth - main.clientWidth), link).toBe(0);
      expect(await page.locator('body').innerText(), link).not.toMatch(/\b(NaN|undefined|null|Infinity)\b/);
    }
    await tileOf(page, 'JPM').waitFor();
    expect(await page.locator('.bands').evaluate((bands) => bands.scrollHeight - bands.clientHeight)).toBe(0);
  });

  const noticesOfJpm = async () => (await heard()).notices.filter((text) => text.startsWith('JPM'));
  const closeJpmAt = ({ ticks, seal }, close) =>
    server.send([
      ...ticks.map((tick) => (tick.id === 'JPM' && tick.type === 'close' ? { ...tick, close } : tick)),
      seal,
    ]);
  /** The bell and the panel each poll the alerts, so after three replies the bell has had one. */
  async function letBellPoll() {
    for (let replies = 0; replies < 3; replies++) await page.waitForResponse(/\/v1\/alerts/);
  }

  test("a silence shows on its bank's page, whatever the case in which it names the bank", async () => {
    await open('bank/JPM');
    await server.post('/v1/silences', { banks: ['jpm'], minutes: 60 });
    await shows(panelOf(page, 'Alerts'), 'jpm silenced until');
  });

  test('a run that began under a silence rings when the silence ends', async () => {
    await server.send([quote('JPM', '15T14:31', 80), quote('JPM', '15T14:32', 80)]);
    await shows(panelOf(page, 'Alerts'), 'Silenced');
    await letBellPoll();
    expect(await noticesOfJpm()).toEqual([]);
    const [{ id }] = (await server.get('/v1/silences')).silences;
    await fetch(`${server.url}/v1/silences/${id}`, { method: 'DELETE' });
    await until(async () => (await noticesOfJpm()).length === 1, 'the notification');
  });

  test('a close that only confirms the run does not ring', async () => {
    await closeJpmAt(days[4], 80);
    await letBellPoll();
    expect(await noticesOfJpm()).toHaveLength(1);
  });

  test("a second day's fall rings, and its withdrawal does not ring for the first again", async () => {
    await server.send([quote('JPM', '16T14:31', 51), quote('JPM', '16T14:32', 50)]);
    await until(async () => (await noticesOfJpm()).length === 2, 'the notification');
    await closeJpmAt(days[5], 80);
    await shows(panelOf(page, 'Events'), 'Withdrawn');
    await letBellPoll();
    expect(await noticesOfJpm()).toHaveLength(2);
  });
});
