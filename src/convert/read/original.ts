// Reads the file of a form that was written for another product, and tells which product that is.

import { parseDocument } from 'yaml';
import { decode, EncodingError } from '../../common/decode.ts';
import { messageOf, SequencerError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { isRecord, recordOr } from '../../common/mistakes.ts';
import { explainSyntax } from '../../wizard/syntax.ts';
import { Part } from './part.ts';
import { foldTranslations } from './translations.ts';

export interface Original {
  /** `xgov` is XGovFormBuilder with its forks, and `defra` is DEFRA's forms engine. */
  readonly format: 'xgov' | 'defra';
  /** Whether pages follow in the order of the file, as in DEFRA's second engine, and not by links. */
  readonly isInOrder: boolean;
  readonly root: Part;
}

/** Why a form cannot be converted at all. Whoever knows the file's name puts it in front. */
export class Unconvertible extends SequencerError {
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(message);
    this.line = line;
  }
}

const NEITHER = "this is not a form of XGovFormBuilder or of DEFRA's forms engine";
export const PERHAPS_CUT = 'Is the file cut short?';

export function readOriginal(file: Buffer): Original {
  const text = textOf(file);
  if (!text.trim()) throw new Unconvertible('the file is empty.');
  const data = recordOr(/^\s*[{[]/.test(text) ? parseJson(text) : parseYaml(text));
  if (!data.pages && data.steps) throw new Unconvertible('this is a definition of koa-sequencer already.');
  if (!Array.isArray(data.pages) || data.pages.length === 0)
    throw new Unconvertible(`${NEITHER}: it has no list of "pages".`);
  const pathless = data.pages.findIndex((page) => typeof recordOr(page).path !== 'string');
  if (pathless > 0) throw new Unconvertible(`page ${pathless + 1} has no "path". ${PERHAPS_CUT}`);
  if (pathless === 0) throw new Unconvertible(`${NEITHER}: its pages have no "path".`);
  foldTranslations(data);
  return { format: formatOf(data, data.pages), isInOrder: data.engine === 'V2', root: new Part(data) };
}

/** DEFRA's engine began as a fork of the other, so its first forms differ only in small things. */
function formatOf(data: Record<string, unknown>, pages: Record<string, unknown>[]): Original['format'] {
  if (['engine', 'schema', 'outputEmail', 'output'].some((key) => key in data)) return 'defra';
  if (['version', 'outputs', 'fees', 'skipSummary'].some((key) => key in data)) return 'xgov';
  const isDefraPage = ({ controller, components }: Record<string, unknown>): boolean =>
    /^(Summary|Repeat|Terminal|FileUpload)PageController$/.test(String(controller)) ||
    [components].flat().some((component) => isRecord(component) && 'shortDescription' in component);
  return pages.some(isDefraPage) ? 'defra' : 'xgov';
}

function textOf(file: Buffer): string {
  try {
    return decode(file).replace(/\r\n?/g, '\n');
  } catch (error) {
    throw error instanceof EncodingError ? new Unconvertible(error.message, error.line) : error;
  }
}

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const end = text.trimEnd().length;
    const position = /Unexpected end/.test(messageOf(error)) ? end : /position (\d+)/.exec(messageOf(error))?.[1];
    if (Number(position) >= end)
      throw new Unconvertible('the file is cut short: it ends before its brackets close.', lineAt(text, end));
    // YAML takes a comma too many, and otherwise says better what is wrong.
    return parseYaml(text, 'JSON');
  }
}

function parseYaml(text: string, language = 'YAML'): unknown {
  const document = parseDocument(text, { merge: true, prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    if (!text.includes('pages')) throw new Unconvertible(`${NEITHER}: it is neither JSON nor YAML.`);
    if (/^\s*(```|\/[/*])/.test(text))
      throw new Unconvertible('it starts with a code fence or a comment that JSON and YAML lack. Delete that.', 1);
    const [remark = { message: `${error.message}.`, line: lineAt(text, error.pos[0]) }] = explainSyntax(text);
    const ending = error.pos[1] >= text.trimEnd().length ? ` ${PERHAPS_CUT}` : '';
    throw new Unconvertible(`this is not valid ${language}: ${remark.message}${ending}`, remark.line);
  }
  try {
    // JSON refuses an alias that holds itself, which nothing after this has to expect.
    return JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: limits.yamlAliases })));
  } catch (error) {
    throw new Unconvertible(`its aliases cannot be expanded: ${messageOf(error).split('\n')[0]}.`);
  }
}
