import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Eta } from 'eta/core';
import type { Context } from 'koa';
import { decode } from '../common/decode.ts';
import { messageOf, SequencerError } from '../common/errors.ts';
import { escapeHtml } from '../common/html.ts';
import { type Asset, sendAsset } from './assets.ts';
import { SCOPE_RULES, scoped } from './scoped-styles.ts';

const BUILT_IN = fileURLToPath(new URL('../../views', import.meta.url));

const SCOPED = 'scoped.css';

/** Eta's own `include` merges the data with two spreads, which on Node 20 takes longer than drawing most parts. */
const QUICK_INCLUDE = '<% include = (name, more) => this.render(name, more ? Object.assign({}, it, more) : it) %>';

/** Attributes for a template to print with `<%~ %>`. `true` gives a bare name; `false` and `undefined` give nothing. */
export function attributes(all: Readonly<Record<string, unknown>>): string {
  let html = '';
  for (const name in all) {
    const value = all[name];
    if (value !== undefined && value !== false) html += value === true ? ` ${name}` : ` ${name}="${escapeHtml(value)}"`;
  }
  return html;
}

/** The templates and assets, read and compiled once. A file in the app's own folder replaces the one of its name. */
export class Templates {
  /** Changes with any asset, and is part of their addresses, so browsers may keep them for good. */
  readonly #version: string;
  readonly #eta = new Eta({ escapeFunction: escapeHtml, rmWhitespace: true, autoTrim: [false, 'nl'] });
  readonly #assets = new Map<string, Asset>();
  readonly #own: ReadonlyMap<string, string>;

  constructor(ownFolder?: string) {
    const hash = createHash('sha256');
    this.#own = new Map(ownFolder ? filesIn(ownFolder) : []);
    for (const [name, path] of new Map([...filesIn(BUILT_IN), ...this.#own])) {
      if (name.startsWith('assets/')) {
        const identity = readFileSync(path);
        this.#assets.set(name.slice('assets/'.length), { name, identity });
        hash.update(name).update(identity);
      } else if (name.endsWith('.eta')) this.#compile(name.slice(0, -'.eta'.length), path);
    }
    if (!this.#assets.has(SCOPED)) {
      const identity = scopedStylesheet();
      this.#assets.set(SCOPED, { name: SCOPED, identity });
      hash.update(identity);
    }
    this.#version = hash.digest('hex').slice(0, 10);
  }

  #compile(name: string, path: string): void {
    try {
      this.#eta.loadTemplate(name, QUICK_INCLUDE + decode(readFileSync(path)));
    } catch (error) {
      throw new SequencerError(`${path}: ${messageOf(error).trim().split('\n', 3).filter(Boolean).join(' ')}`);
    }
  }

  /** Whether the template of this name comes from the app's folder. */
  isOwn(template: string): boolean {
    return this.#own.has(`${template}.eta`);
  }

  /** Draws a template, and then the layout around it, which gets it as `it.body`. */
  render(template: string, data: object, layout = 'layout'): string {
    return this.#eta.render(layout, Object.assign(data, { body: this.#eta.render(template, data) }));
  }

  /** Gives an asset's address under a wizard or the console; nothing if there is no such asset. */
  assetsUnder(base: string): (name: string) => string | undefined {
    return (name) => (this.#assets.has(name) ? `${base}/_/assets/${this.#version}/${name}` : undefined);
  }

  sendAsset(ctx: Context, version: string, name: string): void {
    sendAsset(ctx, this.#assets.get(name), version === this.#version);
  }
}

function scopedStylesheet(): Buffer {
  const sources = ['sequencer.css', 'words.css'].map((name) => readFileSync(join(BUILT_IN, 'assets', name), 'utf8'));
  return Buffer.from(scoped(sources.join('')) + SCOPE_RULES);
}

/** Paths by name, with `/` between folders. Hidden files, such as an editor's, are left out. */
function filesIn(folder: string): [string, string][] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new SequencerError(`The views folder ${folder} does not exist.`);
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name): [string, string] => [name.replaceAll(sep, '/'), join(folder, name)])
    .filter(([name, path]) => !/(^|\/)\./.test(name) && statSync(path, { throwIfNoEntry: false })?.isFile());
}
