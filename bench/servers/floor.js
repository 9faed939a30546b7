// `floor.js FOLDER`: the least that a durable form could do. Fixed pages, and one synced 1 KB file for each POST.
import { randomUUID } from 'node:crypto';
import { open, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import Koa from 'koa';
import { report } from './report.js';

const [folder] = process.argv.slice(2);
const PATHS = ['name', 'contact', 'address', 'review', 'done'].map((page) => `/membership/${page}`);
const PAGE = `<form><input type="hidden" name="_csrf" value="fixed">${' '.repeat(2000)}</form>`;

async function sync(path, content) {
  const file = await open(path, content ? 'w' : 'r');
  if (content) await file.write(content);
  await file.sync();
  await file.close();
}

async function answer(ctx) {
  const id = ctx.cookies.get('id') ?? randomUUID();
  ctx.cookies.set('id', id);
  ctx.body = PAGE;
  if (ctx.method !== 'POST') return;
  const path = join(folder, id);
  await sync(`${path}.tmp`, (await text(ctx.req)).padEnd(1024));
  await rename(`${path}.tmp`, path);
  await sync(folder);
  ctx.status = 303;
  ctx.redirect(PATHS[PATHS.indexOf(ctx.path) + 1]);
}

report(new Koa().use(answer).listen(0, '127.0.0.1'));
