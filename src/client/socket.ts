import { SUBPROTOCOL, TOKEN_SUBPROTOCOL_PREFIX } from '../protocol/socket.js';

/** What the client needs of a WebSocket. The browser's and that of `ws` both have it. */
export interface Socket {
  onopen: (() => void) | null;
  onmessage: ((event: { data: string }) => void) | null;
  onerror: ((event: { message?: string }) => void) | null;
  onclose: ((event: { code: number; reason: string }) => void) | null;
  send(text: string): void;
  close(): void;
  terminate?(): void;
}

export type SocketConstructor = new (url: string, protocols: string[]) => Socket;

function base64Url(text: string): string {
  const base64 = btoa(String.fromCharCode(...new TextEncoder().encode(text)));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export async function socketConstructor(): Promise<SocketConstructor> {
  const native = (globalThis as { WebSocket?: unknown }).WebSocket;
  // Node 20 has none of its own.
  return (native ?? (await import('ws')).default) as SocketConstructor;
}

/** The token travels as a subprotocol: browsers cannot set headers, and URLs end up in logs. */
export function subprotocols(token: string | undefined): string[] {
  return token ? [SUBPROTOCOL, TOKEN_SUBPROTOCOL_PREFIX + base64Url(token)] : [SUBPROTOCOL];
}
