/** What the parser makes of an expression, and what the type check and the evaluator read. */

export type Unit = 'day' | 'week' | 'month' | 'year';
export type Sign = '+' | '-' | '*' | '/';
export type Comparator = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'not in';

/** Offsets in the source. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name extends Span {
  readonly name: string;
}

/** The `+ 2 years` of `starts + 2 years`. */
export interface Operation {
  readonly sign: Sign;
  readonly operand: Node;
  readonly unit?: Unit | undefined;
}

/** A run of `and`, `or` or signs is one flat node, so only nesting makes a tree deep. */
export type Node = Span &
  (
    | { readonly kind: 'number'; readonly value: number }
    | { readonly kind: 'boolean'; readonly value: boolean }
    | { readonly kind: 'text' | 'date' | 'month' | 'time'; readonly value: string }
    | { readonly kind: 'today' }
    | { readonly kind: 'answer'; readonly field: Name; readonly members: readonly Name[] }
    | { readonly kind: 'list' | 'and' | 'or'; readonly operands: readonly Node[] }
    | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Node[] }
    | { readonly kind: 'not' | 'negative'; readonly operand: Node }
    | { readonly kind: 'comparison'; readonly comparator: Comparator; readonly left: Node; readonly right: Node }
    | { readonly kind: 'arithmetic'; readonly first: Node; readonly operations: readonly Operation[] }
  );

export type NodeOf<Kind extends Node['kind']> = Node & { readonly kind: Kind };

export function childrenOf(node: Node): readonly Node[] {
  if ('operands' in node) return node.operands;
  if ('operand' in node) return [node.operand];
  if (node.kind === 'comparison') return [node.left, node.right];
  if (node.kind === 'arithmetic') return [node.first, ...node.operations.map(({ operand }) => operand)];
  return [];
}
