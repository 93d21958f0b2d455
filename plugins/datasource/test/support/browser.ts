// A page for the @grafana packages to load in. They look for it as they are imported.
import { createRequire } from 'node:module';
import { JSDOM } from 'jsdom';
import { WebSocket } from 'ws';

const { window } = new JSDOM('<!doctype html><base href="/">', { url: 'http://127.0.0.1/', pretendToBeVisual: true });

class Observer {
  observe() {}
  unobserve() {}
  disconnect() {}
}

// jsdom lays nothing out and draws nothing.
Object.assign(window, {
  ResizeObserver: Observer,
  IntersectionObserver: Observer,
  matchMedia: () => ({ matches: false, addEventListener() {}, removeEventListener() {} }),
});
window.HTMLCanvasElement.prototype.getContext = () => ({ measureText: (text) => ({ width: 8 * text.length }) });
for (const size of ['clientWidth', 'clientHeight']) {
  Object.defineProperty(window.HTMLElement.prototype, size, { value: 600 });
}

for (const name of Object.getOwnPropertyNames(window)) {
  if (!name.startsWith('_') && !(name in globalThis)) globalThis[name] = window[name];
}

// Node has these too, and jsdom takes only its own.
Object.assign(globalThis, { Event: window.Event, CustomEvent: window.CustomEvent });

/** Sends an Origin, as a browser's does. */
globalThis.WebSocket = class extends WebSocket {
  constructor(url, protocols) {
    super(url, protocols, { origin: window.location.origin });
  }
};

/** Node's own, which loads the packages as published and far sooner than a transform would. */
export const require = createRequire(import.meta.url);
require.extensions['.css'] = () => {};
