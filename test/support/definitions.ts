import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadWizards } from '../../src/index.ts';
import { folder } from './app.ts';

/** The path of a new file with this content. */
export function fileWith(content, name = 'form.yaml') {
  const path = join(folder(), name);
  writeFileSync(path, content);
  return path;
}

/** A definition whose steps are each given as the inside of their braces. */
export const yamlOf = (...steps) =>
  `name: form\ntitle: Form\nsteps:\n${steps.map((step) => `  - { ${step} }\n`).join('')}`;

export const load = async (content, { name, ...options } = {}) =>
  (await loadWizards(fileWith(content, name), options))[0];
