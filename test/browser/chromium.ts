import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

// Without these Chromium calls its maker's servers.
const OFFLINE_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** What the browser itself logs when a server is away. */
const NETWORK_FAILURE = /^(WebSocket connection to .* failed|Failed to load resource: net::ERR_)/;

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const path = process.env.CHROMIUM || onPath;
  if (!path) throw new Error('These tests need Chromium: put it on PATH, or set CHROMIUM to its path.');
  return path;
}

let browser;
const faults: string[] = [];

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium(), args: OFFLINE_FLAGS });
});
afterAll(() => browser?.close());
afterEach(() => expect(faults.splice(0)).toEqual([]));

/** A page on which any console error, exception, dialog or request to another origin fails the test. */
export async function openPage(url) {
  const context = await browser.newContext({ viewport: { width: 1920, height: 1080 }, locale: 'en-GB' });
  const page = await context.newPage();
  // There to fail a test that would hang; it times nothing.
  page.setDefaultTimeout(60_000);
  const visit = { page, loads: 0, isServerDown: false };
  const checkOrigin = (request) => {
    if (new URL(request.url()).host !== new URL(url).host) faults.push(`a request to ${request.url()}`);
  };
  page.on('request', checkOrigin).on('websocket', checkOrigin);
  page.on('load', () => visit.loads++);
  page.on('pageerror', (error) => faults.push(`an exception: ${error.stack}`));
  page.on('dialog', (dialog) => (faults.push(`a dialog: ${dialog.message()}`), dialog.dismiss()));
  page.on('console', (message) => {
    if (message.type() !== 'error' || (visit.isServerDown && NETWORK_FAILURE.test(message.text()))) return;
    faults.push(`a console error: ${message.text()} (${message.location().url})`);
  });
  await page.goto(url);
  return visit;
}

export const panelOf = (page, name) => page.getByRole('region', { name, exact: typeof name === 'string' });

export const tileOf = (scope, id) => scope.locator(`.tile[data-bank="${id}"]`);

export const shows = (scope, text) => scope.getByText(text).first().waitFor();

/** Waits until the canvas in a panel has been painted. */
export async function isPainted(panel) {
  const canvas = await panel.locator('canvas').first().elementHandle();
  await panel
    .page()
    .waitForFunction((it) => it.getContext('2d').getImageData(0, 0, it.width, it.height).data.some(Boolean), canvas);
}
