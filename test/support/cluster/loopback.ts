import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { createServer as createSecureServer, type ServerOptions } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';

export interface Loopback {
  url: string;
  /** How many client connections are open now. */
  openConnections(): number;
  /** Also drops the open connections. Stopping twice does no harm. */
  stop(): Promise<void>;
}

/** Serves on a free loopback port, over HTTPS if `tls` is given. */
export async function serveOnLoopback(listener: RequestListener, tls?: ServerOptions): Promise<Loopback> {
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  // Like the real servers, it never closes an idle connection.
  server.keepAliveTimeout = 0;
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    openConnections: () => sockets.size,
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

/** For a server that cannot be asked to choose a port. */
export async function freeLoopbackUrl(): Promise<URL> {
  const { url, stop } = await serveOnLoopback(() => undefined);
  await stop();
  return new URL(url);
}
