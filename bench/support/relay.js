// The least that any server could do: parse each quote, and send every subscriber one message for a marked one.
// Given a file, it first syncs that message to disk, as the monitor must.
import { fsyncSync, openSync, writeSync } from 'node:fs';
import { WebSocketServer } from 'ws';

const log = process.argv[2] && openSync(process.argv[2], 'a');
const subscribers = new Set();
/** As long as a shock's event. */
const padding = 'x'.repeat(500);
const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }, () => {
  console.log(`listening on http://127.0.0.1:${server.address().port}`);
});

server.on('connection', (socket, request) => {
  if (request.url === '/v1/stream') {
    subscribers.add(socket);
    socket.on('close', () => subscribers.delete(socket)).on('message', () => socket.send('{"type":"snapshot"}'));
    return;
  }
  socket.on('message', (data) => {
    const { id, decides } = JSON.parse(data);
    if (!decides) return;
    const alert = Buffer.from(JSON.stringify({ id: `shock:${id}:`, padding }));
    if (log) {
      writeSync(log, alert);
      fsyncSync(log);
    }
    for (const subscriber of subscribers) subscriber.send(alert, { binary: false });
  });
});
