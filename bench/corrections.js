// The same number of corrections in one request, one a WebSocket message, and one a request.
import { on } from 'node:events';
import { median, report, timed } from './support/measure.js';
import { openSocket, simulatedFolder, startMonitor } from './support/monitor.js';

const BANKS = 500;
const CORRECTIONS = 300;
const ROUNDS = 5;

console.log(
  `${CORRECTIONS} corrections of the last sealed date, for ${BANKS} simulated banks, until a read shows them`,
);
const { folder, model } = simulatedFolder(BANKS, 2);
const monitor = await startMonitor([folder, '--model', model, '--until', '2025-10-31']);
await monitor.settled();
const { date, banks } = await monitor.get('/v1/banks');
const closed = banks.filter((bank) => bank.date === date).slice(0, CORRECTIONS);
let revision = 0;
const corrections = () =>
  closed.map(({ id, close }) => ({ type: 'close', id, date, close: close * 1.001, revision: ++revision }));

const socket = await openSocket(monitor.url, '/v1/ticks');
const ways = {
  'in one request': () => monitor.send(JSON.stringify(corrections())),
  'one a message, on a WebSocket': async () => {
    for (const correction of corrections()) socket.send(JSON.stringify(correction));
    for await (const [reply] of on(socket, 'message')) {
      const { accepted, message } = JSON.parse(reply);
      if (accepted !== 1) throw new Error(`Refused: ${reply}`);
      if ((message + 1) % closed.length === 0) return;
    }
  },
  'one a request, each awaited': async () => {
    for (const correction of corrections()) await monitor.send(JSON.stringify(correction));
  },
};
for (const [label, send] of Object.entries(ways)) {
  const [walls, cpus] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const before = await monitor.metric('process_cpu_seconds_total');
    walls.push((await timed(() => send().then(() => monitor.get('/v1/status')))).wall);
    cpus.push((await monitor.metric('process_cpu_seconds_total')) - before);
  }
  report(label, `median ${median(walls).toFixed(2)} s, and ${median(cpus).toFixed(2)} s of the monitor's CPU`);
}
socket.terminate();
await monitor.stop();
