import type { IncomingMessage, Server, ServerResponse } from 'node:http';

/** Longer than the 60 s for which load balancers reuse a connection, or they would send into one that is closing. */
const KEEP_ALIVE = 65_000;
/** A body that brings less than `LEAST_BYTES` in this time has stalled. */
const STALL_CHECK = 60_000;
const LEAST_BYTES = 1024;

/** Replaces Node's limit of five minutes for a whole request, which cuts a large upload on a slow line. */
export function setTimeouts(server: Server): void {
  server.keepAliveTimeout = KEEP_ALIVE;
  server.headersTimeout = KEEP_ALIVE + 1000;
  server.requestTimeout = 0;
  server.prependListener('request', cutIfStalled);
}

function cutIfStalled(request: IncomingMessage, response: ServerResponse): void {
  const { socket, headers } = request;
  if (!headers['content-length'] && !headers['transfer-encoding']) return;
  let read = socket.bytesRead;
  const timer = setInterval(() => {
    if (request.complete || socket.destroyed) return clearInterval(timer);
    const moving = socket.bytesRead - read >= LEAST_BYTES;
    read = socket.bytesRead;
    if (moving) return;
    if (!response.headersSent) socket.write('HTTP/1.1 408 Request Timeout\r\nConnection: close\r\n\r\n');
    socket.destroy();
  }, STALL_CHECK).unref();
  request.once('close', () => clearInterval(timer));
}
