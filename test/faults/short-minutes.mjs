// Loaded before `serve`, it makes a minute last 400 ms, both for intervals and for Node's own limit on a request.
import http from 'node:http';

const FASTER = 150;
const { createServer } = http;
const { setInterval } = globalThis;

http.createServer = (listener) =>
  createServer({ requestTimeout: 300_000 / FASTER, connectionsCheckingInterval: 30_000 / FASTER }, listener);
globalThis.setInterval = (task, delay, ...rest) => setInterval(task, delay >= 60_000 ? delay / FASTER : delay, ...rest);
