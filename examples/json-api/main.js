// Serves a form's JSON API, and the page in public/ that draws it. Run it with `npm run example:api`.

import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { createSequencer, memoryStore } from 'koa-sequencer';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const FILES = new Map([
  ['/', ['public/index.html', 'text/html; charset=utf-8']],
  ['/form.js', ['public/form.js', 'text/javascript']],
]);

const sequencer = await createSequencer({ wizards: here('feedback.yaml'), store: memoryStore() });
const forms = sequencer.handler();

const server = createServer((request, response) => {
  const [file, type] = FILES.get(request.url) ?? [];
  if (file) response.writeHead(200, { 'Content-Type': type }).end(readFileSync(here(file)));
  else forms(request, response);
});
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/`);
});
