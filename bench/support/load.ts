import assert from 'node:assert/strict';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADDRESS, CONTACT, NAME } from '../../test/support/app.ts';

const agent = new Agent({ keepAlive: true });
const HIDDEN = /<input type="hidden" name="([^"]+)" value="([^"]*)"/g;

/** A browser that costs little, because it shares the machine with the server. It notes how long each request took. */
export function browser(port, times = []) {
  const cookies = new Map();
  return (path, form) =>
    new Promise((resolve, reject) => {
      const headers = { Cookie: [...cookies.values()].join('; '), 'Accept-Language': 'en-GB,en;q=0.9' };
      if (form) headers['Content-Type'] = 'application/x-www-form-urlencoded';
      const began = performance.now();
      const options = { agent, host: '127.0.0.1', port, path, headers, method: form ? 'POST' : 'GET' };
      request(options, (response) => {
        for (const line of response.headers['set-cookie'] ?? []) cookies.set(line.split('=')[0], line.split(';')[0]);
        const chunks = [];
        response
          .on('data', (chunk) => chunks.push(chunk))
          .on('end', () => {
            times.push(performance.now() - began);
            resolve({ status: response.statusCode, location: response.headers.location, html: chunks.join('') });
          });
      })
        .on('error', reject)
        .end(form && String(new URLSearchParams(form)));
    });
}

export const hiddenIn = ({ html }) => Object.fromEntries([...html.matchAll(HIDDEN)].map((match) => match.slice(1)));

/** Five pages and four POSTs. It throws unless each answer is the expected one. */
export async function journey(port, { times = [], pause = 0, wizard = 'membership' } = {}) {
  const send = browser(port, times);
  let path = `/${wizard}/name`;
  for (const answers of [NAME, CONTACT, ADDRESS, {}]) {
    const page = await send(path);
    assert.equal(page.status, 200, path);
    if (pause) await sleep(pause);
    path = (await send(path, { ...hiddenIn(page), ...answers })).location;
  }
  assert.deepEqual([path, (await send(path)).status], [`/${wizard}/done`, 200]);
}

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];
export const median = (values) => percentile(values, 0.5);

/** Keeps `people` on journeys for as long as `goOn(journeys)` says. Latencies are of single requests. */
export async function drive(server, goOn, { people = 32, ...more } = {}) {
  const times = [];
  let journeys = 0;
  const [before, began] = [await server.usage(), performance.now()];
  const person = async () => {
    while (goOn(journeys)) {
      journeys += 1;
      await journey(server.port, { times, ...more });
    }
  };
  await Promise.all(Array.from({ length: people }, person));
  const rate = (journeys * 1000) / (performance.now() - began);
  const { cpu, rss } = await server.usage();
  return { rate, p50: median(times), p99: percentile(times, 0.99), cpu: (cpu - before.cpu) / journeys, rss };
}

export function driveFor(server, seconds) {
  const end = performance.now() + seconds * 1000;
  return drive(server, () => performance.now() < end);
}

/** Warms the servers up, lets them take turns three times, and gives the medians of each. */
export async function compare(servers, seconds = 8) {
  const runs = servers.map(() => []);
  for (const server of servers) await driveFor(server, 4);
  for (let round = 0; round < 3; round += 1) {
    for (const [index, server] of servers.entries()) runs[index].push(await driveFor(server, seconds));
  }
  return runs.map((all) =>
    Object.fromEntries(Object.keys(all[0]).map((figure) => [figure, median(all.map((run) => run[figure]))])),
  );
}
