// What Grafana's page does for a plugin. The packages are the real ones; the two services below are stand-ins.
import { readFileSync } from 'node:fs';
import { runInThisContext } from 'node:vm';
import { afterEach } from 'vitest';
import { until } from '../../../../test/support/server.js';
import { require } from './browser.js';

export const data = require('@grafana/data');
const runtime = require('@grafana/runtime');
const { defer, lastValueFrom } = require('rxjs');

export const built = (name) => readFileSync(new URL(`../../dist/${name}`, import.meta.url), 'utf8');
export const manifest = JSON.parse(built('plugin.json'));

/** Runs the built bundle afresh, as a page does when it loads. */
export function loadBundle() {
  let loaded;
  const define = (names, factory) => (loaded = { names, exports: factory(...names.map((name) => require(name))) });
  runInThisContext(`(define) => {${built('module.js')}\n}`, { filename: 'module.js' })(define);
  return loaded;
}

runtime.setBackendSrv({
  fetch: ({ method, url }) =>
    defer(async () => {
      const response = await fetch(new URL(url.replace(/^\//, ''), document.baseURI), { method });
      const text = await response.text();
      const isJson = response.headers.get('content-type')?.includes('json');
      if (response.ok) return { data: isJson ? JSON.parse(text) : text };
      throw { status: response.status, data: isJson ? JSON.parse(text) : { message: text } };
    }),
});

/** The dashboard's variables. */
export const variables = new Map();

runtime.setTemplateSrv({
  getVariables: () => [...variables.keys()].map((name) => ({ name })),
  replace: (text, scoped, format) =>
    text.replace(/\$(\w+)/g, (whole, name) => {
      const value = scoped?.[name]?.value ?? variables.get(name);
      return value === undefined ? whole : format(value);
    }),
});

/** A data source on a freshly loaded page of the Grafana that `proxy` stands for. */
export function openPage(proxy, jsonData = {}) {
  document.querySelector('base').href = proxy.pageUrl;
  const { plugin } = loadBundle().exports;
  const settings = { uid: 'tw', name: 'Tailwatch', type: manifest.id, meta: manifest, url: proxy.path, jsonData };
  return new plugin.DataSourceClass(settings);
}

export function requestOf(targets, { from = '2020-01-01T00:00:00Z', to = 'now', scopedVars = {} } = {}) {
  const range = data.rangeUtil.convertRawToRange({ from, to }, 'utc');
  return { targets: [targets].flat().map((target) => ({ refId: 'A', ...target })), range, timezone: 'utc', scopedVars };
}

/** The last response of a query that ends. */
export const ask = (source, targets, options?) => lastValueFrom(source.query(requestOf(targets, options)));

export const rowsOf = (frame) => (frame ? new data.DataFrameView(frame).map((row) => ({ ...row })) : []);
export const noticesOf = (response) => (response.data[0]?.meta.notices ?? []).map(({ text }) => text).join(' ');

const panels = [];
afterEach(() => panels.splice(0).forEach((panel) => panel.close()));

/** A panel that stays subscribed. */
export function openPanel(source, targets, options?) {
  const responses = [];
  const subscription = source.query(requestOf(targets, options)).subscribe((response) => responses.push(response));
  const panel = {
    responses,
    close: () => subscription.unsubscribe(),
    isOpen: () => !subscription.closed,
    rows: () => rowsOf(responses.at(-1)?.data[0]),
    /** Waits until the newest response is as wanted, and gives it. */
    shows: (isWanted, what = String(isWanted)) =>
      until(() => responses.length > 0 && isWanted(panel.rows(), responses.at(-1)) && responses.at(-1), what),
  };
  panels.push(panel);
  return panel;
}
