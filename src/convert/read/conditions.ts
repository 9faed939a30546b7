// Reads the three shapes of a condition into one: an expression as text, a list of comparisons, and DEFRA's items.

import { isRecord } from '../../common/mistakes.ts';
import { parse } from '../../expression/index.ts';
import type { Node } from '../../expression/tree.ts';
import type { Operator } from '../logic/formula.ts';
import type { Lists } from './lists.ts';
import { Part } from './part.ts';

export interface Comparison {
  readonly kind: 'comparison';
  /** The name of a field, perhaps after that of its section. */
  readonly key: string;
  readonly operator: Operator;
  readonly value: string;
  readonly ofLength?: boolean;
  /** Whether the value is an expression such as `today - 18 years`. */
  readonly isRelative?: boolean;
}

export type Condition =
  | Comparison
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Condition[] }
  | { readonly kind: 'not'; readonly part: Condition }
  | { readonly kind: 'reference'; readonly name: string }
  | { readonly kind: 'unreadable'; readonly reason: string };

export interface NamedCondition {
  readonly title: string;
  readonly condition: Condition;
}

const OPERATORS = new Map<string, Operator>([
  ['is', '='],
  ['is not', '!='],
  ['is at least', '>='],
  ['is at most', '<='],
  ['is less than', '<'],
  ['is more than', '>'],
  ['is before', '<'],
  ['is after', '>'],
  ['has length', '='],
  ['is shorter than', '<'],
  ['is longer than', '>'],
  ['contains', 'includes'],
  ['does not contain', 'includes'],
]);
const MIRRORED: Partial<Record<Operator, Operator>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

const unreadable = (reason: string): Condition => ({ kind: 'unreadable', reason });

/** The form's conditions, by the name or id that refers to them. */
export function readConditions(root: Part, lists: Lists): Map<string, NamedCondition> {
  const all = root.parts('conditions');
  const names = new Set(all.map((part) => part.text('name')));
  const components = root.parts('pages').flatMap((page) => page.parts('components'));
  const fieldsById = new Map(components.map((component) => [component.text('id'), component.text('name')]));

  const read = (part: Part): Condition => {
    const value = part.get('value');
    if (typeof value === 'string') return fromText(value, names);
    if (isRecord(value)) return fromList(new Part(value).parts('conditions'));
    const parts = part.parts('items').map((item) => fromItem(item, fieldsById, lists));
    return parts.length > 0
      ? { kind: part.text('coordinator') === 'or' ? 'or' : 'and', parts }
      : unreadable('is empty');
  };
  return new Map(
    all.map((part) => {
      const name = (part.has('items') ? part.text('id') : undefined) ?? part.text('name') ?? '';
      return [name, { title: part.text('displayName') ?? name, condition: read(part) }];
    }),
  );
}

/** Each entry says how it joins the one before, and `and` binds tighter than `or`. A group joins as its first entry. */
function fromList(entries: readonly Part[]): Condition {
  const coordinatorOf = (entry: Part | undefined): string | undefined =>
    entry && (entry.text('coordinator') ?? coordinatorOf(entry.parts('conditions')[0]));
  const alternatives: Condition[][] = [];
  for (const entry of entries) {
    if (alternatives.length === 0 || coordinatorOf(entry) === 'or') alternatives.push([]);
    alternatives.at(-1)?.push(fromEntry(entry));
  }
  if (alternatives.length === 0) return unreadable('is empty');
  return { kind: 'or', parts: alternatives.map((parts) => ({ kind: 'and', parts })) };
}

function fromEntry(entry: Part): Condition {
  if (entry.has('conditions')) return fromList(entry.parts('conditions'));
  const name = entry.text('conditionName');
  if (name) return { kind: 'reference', name };
  const value = entry.part('value');
  const key = entry.part('field').text('name') ?? '';
  return compare(key, entry.text('operator') ?? '', value.has('direction') ? value : String(value.get('value') ?? ''));
}

function fromItem(item: Part, fieldsById: ReadonlyMap<unknown, string | undefined>, lists: Lists): Condition {
  const name = item.text('conditionId');
  if (name) return { kind: 'reference', name };
  const key = fieldsById.get(item.text('componentId'));
  if (!key) return unreadable('tests a component that is not in the form');
  const [words, value] = [item.text('operator') ?? '', item.part('value')];
  if (value.has('direction')) return compare(key, words, value);
  if (!value.has('itemId')) return compare(key, words, String(value.get('value') ?? item.get('value')));

  const options = lists.find(value.text('listId'))?.parts('items') ?? [];
  const parts = [value.get('itemId')].flat().map((id) => {
    const option = options.find((found) => found.text('id') === id);
    return option ? compare(key, words, String(option.get('value'))) : unreadable('tests an option that is in no list');
  });
  const isNegative = /\bnot\b/.test(words);
  return { kind: isNegative || value.text('itemsCoordinator') === 'and' ? 'and' : 'or', parts };
}

/** `value` is a text, or the parts of a relative date. */
function compare(key: string, words: string, value: string | Part): Condition {
  const operator = OPERATORS.get(words);
  if (!operator) return unreadable(`has the unknown operator "${words}"`);
  if (typeof value === 'string') {
    const comparison: Condition = { kind: 'comparison', key, operator, value, ofLength: /length|er than/.test(words) };
    return words === 'does not contain' ? { kind: 'not', part: comparison } : comparison;
  }
  const period = value.number('period') ?? value.number('timePeriod');
  const unit = value.text('unit') ?? value.text('timeUnit') ?? '';
  if (!Number.isInteger(period) || !/^(day|week|month|year)s$/.test(unit))
    return unreadable(`counts ${unit || 'time'} from now`);
  // "At least 18 years in the past" is a date that is at most that day.
  const isPast = /past/.test(value.text('direction') ?? '');
  const date = `today ${isPast ? '-' : '+'} ${period} ${unit}`;
  return {
    kind: 'comparison',
    key,
    operator: (isPast && MIRRORED[operator]) || operator,
    value: date,
    isRelative: true,
  };
}

/** Their expressions are nearly ours, as far as conditions go. */
function fromText(text: string, conditionNames: ReadonlySet<unknown>): Condition {
  const tooHard = unreadable(`is the expression ${text}`);
  const keyOf = (node: Node | undefined): string | undefined =>
    node?.kind === 'answer' ? [node.field, ...node.members].map(({ name }) => name).join('.') : undefined;
  const literalOf = (node: Node): string | undefined => {
    if (node.kind === 'negative' && node.operand.kind === 'number') return String(-node.operand.value);
    return 'value' in node ? String(node.value) : undefined;
  };
  const test = (left: Node, operator: Operator, right: Node): Condition | undefined => {
    const ofLength = left.kind === 'call' && left.name === 'length';
    const [key, value] = [keyOf(ofLength ? left.operands[0] : left), literalOf(right)];
    return key && value !== undefined ? { kind: 'comparison', key, operator, value, ofLength } : undefined;
  };

  const read = (node: Node): Condition => {
    if (node.kind === 'and' || node.kind === 'or') return { kind: node.kind, parts: node.operands.map(read) };
    if (node.kind === 'not') return { kind: 'not', part: read(node.operand) };
    if (node.kind === 'boolean') return { kind: node.value ? 'and' : 'or', parts: [] };
    const key = keyOf(node);
    if (key && conditionNames.has(key)) return { kind: 'reference', name: key };
    if (key) return { kind: 'comparison', key, operator: 'answered', value: '' };
    if (node.kind !== 'comparison' || node.comparator === 'not in') return tooHard;
    const { left, comparator, right } = node;
    if (comparator !== 'in')
      return test(left, comparator, right) ?? test(right, MIRRORED[comparator] ?? comparator, left) ?? tooHard;
    if (right.kind !== 'list') return test(right, 'includes', left) ?? tooHard;
    return { kind: 'or', parts: right.operands.map((item) => test(left, '=', item) ?? tooHard) };
  };
  const { expression } = parse(text);
  return expression ? read(expression.tree) : tooHard;
}
