/** The language of conditions, computed answers and limits. `docs/reference/expressions.md` is its reference. */
export { type Checked, check, type TypeOf } from './check.ts';
export { order } from './compare.ts';
export type { Context } from './compile.ts';
export { type Expression, evaluate, namesIn, type Parsed, parse } from './expression.ts';
export type { ExpressionMistake } from './mistake.ts';
export type { Type } from './types.ts';
