// Runs the code examples named in its arguments, with what a short example takes for granted.
import { once } from 'node:events';
import http from 'node:http';
import express from 'express';
import Koa from 'koa';
import { createSequencer, memoryStore } from 'koa-sequencer';

async function serve(sequencer) {
  const server = new Koa().use(sequencer.middleware()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

const sequencer = await createSequencer({ wizards: 'forms', store: memoryStore() });
const origin = await serve(sequencer);
const { fetch } = globalThis;
Object.assign(globalThis, {
  createSequencer,
  sequencer,
  http,
  fetch: (path, init) => fetch(new URL(path, origin), init),
});

for (const file of process.argv.slice(2)) {
  globalThis.app = file.includes('express') ? express() : new Koa();
  const { default: wizard } = await import(`./${file}`);
  if (!wizard) continue;
  const own = await createSequencer({ wizards: [wizard], store: memoryStore() });
  const { status } = await fetch(`${await serve(own)}/${wizard.name}`);
  if (status !== 200) throw new Error(`The first page of ${file} has the status ${status}.`);
}
console.log('All ran.');
process.exit();
