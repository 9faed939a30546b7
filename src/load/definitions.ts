import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ignore, messageOf } from '../common/errors.ts';
import { isRecord } from '../common/mistakes.ts';
import type { FieldType } from '../fields/field.ts';
import { parseSource } from '../wizard/source.ts';
import { buildWizard, DefinitionError, isWizard, readWizard, type Wizard } from '../wizard/wizard.ts';

const MODULE = /\.[cm]?js$/i;
const DATA = /\.(ya?ml|json)$/i;
const NEVER_A_DEFINITION = /^[.#~]|^(package|package-lock|tsconfig)\.json$|\.schema\.json$/i;

export function isDefinitionFile(path: string): boolean {
  return (MODULE.test(path) || DATA.test(path)) && !NEVER_A_DEFINITION.test(basename(path));
}

/**
 * Reads a YAML or JSON file, a JavaScript module, or a folder of them. Rejects with every mistake in all of them.
 *
 * @example
 * const wizards = await loadWizards('forms', { fieldTypes: [colour] });
 */
export async function loadWizards(
  path: string,
  { fieldTypes = [] }: { fieldTypes?: readonly FieldType[] } = {},
): Promise<Wizard[]> {
  const stats = await stat(path).catch(ignore('ENOENT', 'ENOTDIR'));
  if (!stats) throw new DefinitionError(`${path}: there is no such file or folder.`);
  const files = stats.isDirectory() ? await definitionsIn(path) : [path];

  const mistakes: string[] = [];
  const found = new Map<string, { wizard: Wizard; file: string }>();
  for (const file of files) {
    try {
      for (const wizard of await loadFile(file, fieldTypes)) {
        const twin = found.get(wizard.name);
        if (twin && twin.wizard !== wizard)
          mistakes.push(`${shown(file)}: the name "${wizard.name}" is taken by ${shown(twin.file)}.`);
        found.set(wizard.name, { wizard, file });
      }
    } catch (error) {
      mistakes.push(
        error instanceof Error && error.name === 'DefinitionError'
          ? error.message
          : `${shown(file)}: ${messageOf(error)}`,
      );
    }
  }
  if (mistakes.length > 0) throw new DefinitionError(mistakes.join('\n'));
  if (found.size === 0)
    throw new DefinitionError(
      `${path}: no definition found. It takes a .yaml or .json file, or a module that exports a wizard.`,
    );
  return [...found.values()].map(({ wizard }) => wizard);
}

/** A module has to be run to see what it exports. One that exports nothing may well be the app, and is left alone. */
async function mayHoldDefinitions(file: string): Promise<boolean> {
  // A file that cannot be read is reported when it is loaded.
  const source = MODULE.test(file) ? await readFile(file, 'utf8').catch(() => undefined) : undefined;
  return source === undefined || /\bexports?\b/.test(source);
}

async function definitionsIn(folder: string): Promise<string[]> {
  const found: string[] = [];
  for (const name of (await readdir(folder)).filter(isDefinitionFile).sort()) {
    if (await mayHoldDefinitions(join(folder, name))) found.push(join(folder, name));
  }
  return found;
}

/** Whether a file is a module that exports no wizard, and so is there for definitions to import. */
export async function isSupportingModule(file: string): Promise<boolean> {
  if (!MODULE.test(file) || !(await mayHoldDefinitions(file))) return false;
  const exported = await importAfresh(file).catch(ignore('ENOENT'));
  return exported !== undefined && definitionsAmong(exported).length === 0;
}

function shown(file: string): string {
  const short = relative('.', file);
  return short.startsWith('..') ? file : short;
}

async function loadFile(file: string, fieldTypes: readonly FieldType[]): Promise<Wizard[]> {
  if (!MODULE.test(file)) return [readWizard(parseSource(shown(file), await readFile(file)), fieldTypes)];
  return definitionsAmong(await importAfresh(file)).map((found) =>
    isWizard(found) ? found : buildWizard(found, () => shown(file), fieldTypes),
  );
}

function definitionsAmong(exported: Record<string, unknown>): unknown[] {
  return [...new Set(Object.values(exported).flat())].filter((value) => isRecord(value) && 'steps' in value);
}

const lastAddresses = new Map<string, string>();

/** Node keeps modules by address, so the address changes with the file. What the module itself imports stays cached. */
export async function importAfresh(file: string): Promise<Record<string, unknown>> {
  // Node would remember where a symbolic link led the first time.
  const path = await realpath(file);
  const { mtimeMs, size } = await stat(path);
  const address = `${pathToFileURL(path)}?${mtimeMs}-${size}`;
  // CommonJS is kept by path as well. On a first load that entry is the app's own copy, which must not run twice.
  const hasChanged = (lastAddresses.get(path) ?? address) !== address;
  if (hasChanged) delete createRequire(import.meta.url).cache[path];
  lastAddresses.set(path, address);
  return import(address);
}
