import type { Socket } from 'node:net';
import type { RawData, WebSocket } from 'ws';

export const CLOSE_GRACE_MS = 1000;
const PING_EVERY_MS = 30_000;

/** A peer that has stopped reading never answers a close, so it gets only a moment to. */
export function closeSocket(socket: WebSocket, code: number, reason: string): void {
  socket.close(code, reason);
  setTimeout(() => socket.terminate(), CLOSE_GRACE_MS).unref();
}

/** Pings the peer, and ends the connection once nothing has come from it between two pings. */
export function dropWhenSilent(socket: WebSocket, connection: Socket): void {
  let bytesRead = -1;
  const timer = setInterval(() => {
    if (connection.bytesRead === bytesRead && !socket.isPaused) return socket.terminate();
    bytesRead = connection.bytesRead;
    socket.ping();
  }, PING_EVERY_MS);
  socket.on('close', () => clearInterval(timer));
}

export function textOf(data: RawData): string {
  // With ws's default `binaryType`, a message is always one Buffer.
  return (data as Buffer).toString();
}
