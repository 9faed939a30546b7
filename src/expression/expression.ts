import type { Result } from './compare.ts';
import { type Compiled, type Context, compile } from './compile.ts';
import { type ExpressionMistake, Unreadable } from './mistake.ts';
import { treeOf } from './parser.ts';
import { childrenOf, type Node } from './tree.ts';

export interface Expression {
  /** As the author wrote it. */
  readonly source: string;
  readonly tree: Node;
  readonly run: Compiled;
}

export type Parsed =
  | { readonly expression: Expression; readonly mistake?: undefined }
  | { readonly expression?: undefined; readonly mistake: ExpressionMistake };

export function parse(source: string): Parsed {
  try {
    const tree = treeOf(source);
    return { expression: { source, tree, run: compile(tree) } };
  } catch (error) {
    if (error instanceof Unreadable) return { mistake: { message: error.message, column: error.column } };
    throw error;
  }
}

/** The value, or `undefined` if there is none. A condition holds only if this is `true`. */
export function evaluate(expression: Expression, context: Context): Result {
  return expression.run(context);
}

/** The answers that it reads, each once and in order. Of `costs.amount`, that is `costs`. */
export function namesIn({ tree }: Expression): string[] {
  const namesUnder = (node: Node): string[] =>
    node.kind === 'answer' ? [node.field.name] : childrenOf(node).flatMap(namesUnder);
  return [...new Set(namesUnder(tree))];
}
