import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { decode, EncodingError } from '../common/decode.ts';
import { messageOf } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import type { Path } from '../common/mistakes.ts';
import { DefinitionError } from './wizard.ts';

/** The data in a YAML or JSON file, and a way to find the line of any part of it. */
export interface Source {
  readonly data: unknown;
  locate(path: Path): string;
}

/** What copying from a page leaves in a file. The parser's own errors name only what follows from it. */
const SLIPS: readonly [RegExp, string][] = [
  [/^ *\u00a0|:\u00a0/m, 'this line has a no-break space. Use an ordinary one.'],
  [/^```/m, 'this line is a Markdown fence. Delete it.'],
  [/^[ \t]*\/[/*]/m, 'neither JSON nor YAML has such comments. Delete this one, or start it with #.'],
];

/** YAML 1.2 contains JSON, so one parser reads both and knows the lines of both. */
export function parseSource(filename: string, file: Buffer): Source {
  const lineCounter = new LineCounter();
  const place = (offset = 0): string => `${filename}:${Math.max(1, lineCounter.linePos(offset).line)}`;
  const text = textOf(filename, file);
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false });
  const errors = document.errors.map((error) => `${place(error.pos[0])}: ${error.message}.`);
  for (const [pattern, cause] of errors.length > 0 ? SLIPS : []) {
    if (pattern.test(text)) errors.unshift(`${place(text.search(pattern))}: ${cause}`);
  }
  visit(document, {
    Pair(_key, { key }) {
      if (isMap(key)) errors.push(`${place(key.range?.[0])}: text that starts with {{ needs quotes around it.`);
    },
    Alias(_key, alias, ancestors) {
      const circular = ancestors.some((ancestor) => isNode(ancestor) && ancestor.anchor === alias.source);
      if (circular)
        errors.push(`${place(alias.range?.[0])}: the alias *${alias.source} is part of what it stands for.`);
    },
  });
  if (errors.length > 0) throw new DefinitionError(errors.join('\n'));
  try {
    return {
      data: document.toJS({ maxAliasCount: limits.yamlAliases }),
      locate: (path) => place(offsetOf(document.contents, path)),
    };
  } catch (error) {
    throw new DefinitionError(`${filename}: its aliases cannot be expanded: ${messageOf(error)}.`);
  }
}

function textOf(filename: string, file: Buffer): string {
  try {
    return decode(file).replace(/\r\n?/g, '\n');
  } catch (error) {
    throw error instanceof EncodingError ? new DefinitionError(`${filename}:${error.line}: ${error.message}`) : error;
  }
}

/** Where the deepest part of the path that exists begins. */
function offsetOf(node: unknown, [key, ...rest]: Path): number | undefined {
  if (key === undefined) return undefined;
  const pair = isMap(node)
    ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
    : undefined;
  const child = isSeq(node) ? node.items[Number(key)] : pair?.value;
  const start = pair?.key ?? child;
  return offsetOf(child, rest) ?? (isNode(start) ? start.range?.[0] : undefined);
}
