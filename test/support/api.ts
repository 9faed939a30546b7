import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { Visitor } from '../../src/testing/index.ts';
import { ROOT } from './app.ts';

const description = JSON.parse(readFileSync(join(ROOT, 'schema/openapi.json'), 'utf8'));
const ajv = new Ajv2020({ strict: false });
const validators = new Map();

function assertDescribed(path, method, status, body) {
  const { responses } =
    description.paths[/_\/api(\?|$)/.test(path) ? '/{wizard}/_/api' : '/{wizard}/_/api/{step}'][method];
  const { schema } = (responses[status] ?? responses.default).content['application/json'];
  const key = JSON.stringify(schema);
  if (!validators.has(key)) validators.set(key, ajv.compile({ ...schema, components: description.components }));
  const validate = validators.get(key);
  assert.ok(validate(body), `${status} ${JSON.stringify(body)}: ${ajv.errorsText(validate.errors)}`);
}

/** A front end with a cookie jar. Every reply that it gets is held against the OpenAPI description. */
export class ApiClient {
  /** Every reply so far. */
  replies = [];

  constructor(url, visitor = new Visitor(url)) {
    this.visitor = visitor;
  }

  /** `to` is a step's id, or an address from a reply. */
  async #call(to, init = {}) {
    const path = to.startsWith('/') ? to : `_/api${to && `/${to}`}`;
    const response = await this.visitor.fetch(path, init);
    const body = await response.json();
    assertDescribed(path, init.method?.toLowerCase() ?? 'get', response.status, body);
    this.replies.push(body);
    return { status: response.status, ...body };
  }

  get = (to = '') => this.#call(to);

  post(to, answers = {}, headers = {}) {
    const isForm = answers instanceof FormData;
    const own = { 'X-CSRF-Token': this.replies.at(-1).csrf, ...(!isForm && { 'Content-Type': 'application/json' }) };
    const body = isForm || typeof answers === 'string' ? answers : JSON.stringify(answers);
    return this.#call(to, { method: 'POST', body, headers: { ...own, ...headers } });
  }
}
