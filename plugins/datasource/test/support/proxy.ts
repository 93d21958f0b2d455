// A stand-in on loopback for Grafana's data source proxy, as its source and documents describe it.
import { once } from 'node:events';
import { createServer, request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { afterAll } from 'vitest';
import { manifest } from './grafana.js';

const SUB_PATH = '/grafana';
const PROXY_PATH = '/api/datasources/proxy/uid/tw';

const cleanUps = [];
afterAll(() => cleanUps.forEach((cleanUp) => cleanUp()));

/** The request as it goes on: without Origin, and with the headers of the first route in plugin.json that matches. */
function forwarded({ url, method, headers: given }, port, token) {
  if (!url.startsWith(`${SUB_PATH}${PROXY_PATH}/`)) throw new Error(`${url} is not under the proxy's path`);
  const path = url.slice(SUB_PATH.length + PROXY_PATH.length);
  const headers = { ...given, host: `127.0.0.1:${port}` };
  delete headers.origin;
  const route = manifest.routes.find((route) => route.method === method && path.startsWith(`/${route.path}`));
  for (const { name, content } of route?.headers ?? []) {
    headers[name] = content.replace('{{ .SecureJsonData.token }}', token);
  }
  return { host: '127.0.0.1', port, path, method, headers, agent: false };
}

export async function startProxy(monitorUrl, token) {
  const { port } = new URL(monitorUrl);
  const tunnels = new Set();
  const proxy = {
    path: PROXY_PATH,
    pageUrl: '',
    /** As the browser sent them. */
    requests: [],
    upgrades: [],
    passesSockets: true,
    blockSockets() {
      proxy.passesSockets = false;
      for (const tunnel of tunnels) tunnel.destroy();
    },
  };

  const server = createServer((request, response) => {
    proxy.requests.push(request);
    const onward = httpRequest(forwarded(request, port, token), (reply) => {
      if (reply.statusCode !== 401) return void reply.pipe(response.writeHead(reply.statusCode, reply.headers));
      reply.resume();
      response.writeHead(400).end('Authentication to data source failed');
    });
    request.pipe(onward.on('error', () => (response.headersSent ? response.destroy() : response.writeHead(502).end())));
  });

  server.on('upgrade', (request, socket) => {
    proxy.upgrades.push(request);
    socket.on('error', () => {});
    if (!proxy.passesSockets) return void socket.end('HTTP/1.1 400 Bad Request\r\n\r\n');
    const { path, headers } = forwarded(request, port, token);
    const onward = connect(Number(port), '127.0.0.1').on('error', () => {});
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${path} HTTP/1.1\r\n${lines.join('')}\r\n`);
    onward.on('close', () => socket.destroy()).pipe(socket);
    socket.on('close', () => onward.destroy()).pipe(onward);
    tunnels.add(socket);
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.pageUrl = `http://127.0.0.1:${server.address().port}${SUB_PATH}/`;
  cleanUps.push(() => (proxy.blockSockets(), server.close().closeAllConnections()));
  return proxy;
}
