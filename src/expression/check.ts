/** Works out an expression's type, and finds what cannot be right whatever the answers are. */
import { suggest } from '../common/suggest.ts';
import { printable } from '../common/text.ts';
import type { Expression } from './expression.ts';
import { FUNCTIONS } from './functions.ts';
import { type ExpressionMistake, hyphenAdvice } from './mistake.ts';
import type { Name, Node, NodeOf, Operation, Span } from './tree.ts';
import { commonType, describeType, isListType, itemType, kindOf, mayBe, optionsOf, type Type } from './types.ts';

/** The type of an answer, or `undefined` if the expression may not read it. */
export type TypeOf = (name: string) => Type | undefined;

export interface Checked {
  readonly type: Type;
  readonly mistakes: readonly ExpressionMistake[];
}

/** The result must have one of the `expected` types, if any are given. */
export function check({ source, tree }: Expression, typeOf: TypeOf, ...expected: Type[]): Checked {
  const checker = new Checker(source, typeOf);
  const type = checker.expect(tree, ...expected);
  return { type, mistakes: checker.mistakes };
}

const LIST_ADVICE = ' Use sum() or count() to make a number of a list.';

type Typed = Node & { readonly type: Type };

/** A part with a mistake has the type `unknown`, so that one mistake leads to no others. */
class Checker {
  readonly mistakes: ExpressionMistake[] = [];
  readonly #source: string;
  readonly #typeOfName: TypeOf;

  constructor(source: string, typeOf: TypeOf) {
    this.#source = source;
    this.#typeOfName = typeOf;
  }

  expect(node: Node, ...expected: Type[]): Type {
    const type = this.#typeOf(node);
    if (expected.length === 0 || expected.some((wanted) => commonType([type, wanted]))) return type;
    const isBareAnswer = expected.includes('boolean') && node.kind === 'answer';
    const advice = isBareAnswer ? ` Compare it with something, or write answered(${this.#text(node)}).` : '';
    return this.#refuse(
      node,
      `Expected ${expected.map(describeType).join(' or ')}, but ${this.#is(node, type)}.${advice}`,
    );
  }

  #typeOf(node: Node): Type {
    switch (node.kind) {
      case 'today':
        return this.#keyword(node, 'date');
      case 'boolean':
        return this.#keyword(node, 'boolean');
      case 'answer':
        return node.members.reduce((type, member) => this.#member(type, member, node), this.#field(node.field));
      case 'list': {
        const item = commonType(node.operands.map((operand) => this.#typeOf(operand)));
        if (item && kindOf(item) !== 'list') return { list: item };
        return this.#refuse(node, 'The items of a list must be single values of one type.');
      }
      case 'and':
      case 'or':
        for (const operand of node.operands) this.expect(operand, 'boolean');
        return 'boolean';
      case 'not':
        this.expect(node.operand, 'boolean');
        return 'boolean';
      case 'negative':
        this.expect(node.operand, 'number');
        return 'number';
      case 'comparison':
        this.#comparison(node);
        return 'boolean';
      case 'arithmetic':
        return node.operations.reduce((type, operation) => this.#operation(type, operation), this.#typeOf(node.first));
      case 'call':
        return this.#call(node);
      default:
        return node.kind;
    }
  }

  #keyword(node: Node, type: Type): Type {
    const word = this.#text(node);
    if (word.endsWith(')') || !this.#typeOfName(word)) return type;
    const advice = `Write \`${word}\` for the field, or ${word}() for the built-in value.`;
    return this.#refuse(node, `"${word}" is both a field and a built-in value. ${advice}`);
  }

  #field({ name, start }: Name): Type {
    const type = this.#typeOfName(name);
    if (type) return type;
    const mayBeSubtraction = name.split('-').some((part) => part.toLowerCase() === 'today' || this.#typeOfName(part));
    let advice = mayBeSubtraction ? hyphenAdvice(name) : '';
    if (/^(yes|no)$/i.test(name)) advice = ' Write true or false for a yes or no answer, and put quotes around text.';
    const message = `There is no answer called "${printable(name)}".${advice}`;
    this.mistakes.push({ message, column: start + 1, unknownName: name });
    return 'unknown';
  }

  #member(owner: Type, member: Name, { start }: Span): Type {
    const entry = itemType(owner);
    if (entry === 'unknown') return owner;
    const members = typeof entry === 'object' && 'record' in entry ? entry.record : {};
    const type = Object.hasOwn(members, member.name) ? members[member.name] : undefined;
    if (type) return isListType(owner) ? { list: itemType(type) } : type;
    const path = this.#text({ start, end: member.start }).replace(/\s*\.\s*$/, '');
    const [beforeHyphen = ''] = member.name.split('-');
    const advice = Object.hasOwn(members, beforeHyphen)
      ? hyphenAdvice(member.name)
      : suggest(member.name, Object.keys(members));
    return this.#refuse(member, `${path} has no part called "${printable(member.name)}".${advice}`);
  }

  #call(node: NodeOf<'call'>): Type {
    const called = FUNCTIONS.get(node.name);
    const types = node.operands.map((operand) => this.#typeOf(operand));
    const type = called?.type(types);
    return (
      type ??
      this.#refuse(node, `"${node.name}" takes ${called?.takes}. Here it has ${types.map(describeType).join(', ')}.`)
    );
  }

  #operation(left: Type, { sign, operand, unit }: Operation): Type {
    if (unit) {
      this.expect(operand, 'number');
      if (operand.kind === 'number' && !Number.isInteger(operand.value)) {
        return this.#refuse(operand, `The number of ${unit}s must be whole.`);
      }
      const movesMonths = unit === 'month' || unit === 'year';
      if (mayBe(left, 'date') || (movesMonths && left === 'month')) return left;
      const moved = movesMonths ? 'a date or a month' : 'a date';
      return this.#refuse(operand, `Only ${moved} can move by ${unit}s, and this follows ${describeType(left)}.`);
    }
    const right = this.#typeOf(operand);
    const areBoth = (kind: 'number' | 'date'): boolean => mayBe(left, kind) && mayBe(right, kind);
    if (areBoth('number') || (sign === '-' && areBoth('date'))) return 'number';
    let advice = '';
    if (isListType(left) || isListType(right)) advice = LIST_ADVICE;
    const lacksUnit = (left === 'date' || left === 'month') && mayBe(right, 'number') && (sign === '+' || sign === '-');
    if (lacksUnit) advice = ` Add a unit, as in ${this.#text(operand)} ${left === 'date' ? 'days' : 'months'}.`;
    return this.#refuse(operand, `Cannot work out ${describeType(left)} ${sign} ${describeType(right)}.${advice}`);
  }

  #comparison({ comparator, left, right }: NodeOf<'comparison'>): void {
    const first = this.#typed(left);
    if (comparator === '=' || comparator === '!=') this.#equality(first, this.#typed(right));
    else if (comparator === 'in' || comparator === 'not in') this.#membership(first, right);
    else this.#ordering(first, this.#typed(right));
  }

  #membership(item: Typed, list: Node): void {
    if (isListType(item.type)) {
      this.#refuseList(item);
    } else if (list.kind === 'list') {
      for (const candidate of list.operands) this.#equality(item, this.#typed(candidate));
    } else {
      const type = this.#typeOf(list);
      if (mayBe(type, 'list')) this.#equality(item, { ...list, type: itemType(type) }, `each of ${this.#text(list)}`);
      else this.#refuse(list, `A list must follow "in", but ${this.#is(list, type)}. Compare single values with =.`);
    }
  }

  #equality(left: Typed, right: Typed, rightWords?: string): void {
    const [subject, other] = 'value' in left ? [right, left] : [left, right];
    const list = [left, right].find(({ type }) => isListType(type));
    const record = [left, right].find(({ type }) => kindOf(type) === 'record');
    const options = optionsOf(subject.type)?.map(String);
    if (list) {
      this.#refuseList(list);
    } else if (record) {
      this.#refuse(record, `${this.#text(record)} has several parts. Compare one of them, named after a dot.`);
    } else if (other.kind === 'text' && other.value === '') {
      this.#refuse(other, `An empty answer has no value to compare. Use answered(${this.#text(subject)}).`);
    } else if (options && 'value' in other) {
      const value = String(other.value);
      if (options.includes(value)) return;
      this.#refuse(other, `${this.#text(subject)} has no option "${printable(value)}".${suggest(value, options)}`);
    } else if (!commonType([left.type, right.type])) {
      this.#refuseMixed(left, right, rightWords);
    }
  }

  #ordering(left: Typed, right: Typed): void {
    const sides = [left, right];
    if (sides.every(({ type }) => mayBe(type, 'date', 'month'))) return;
    const type = commonType([left.type, right.type]);
    if (!type) this.#refuseMixed(left, right);
    else if (!mayBe(type, 'number', 'time')) {
      this.#refuse(
        left,
        `Only numbers, dates, months and times have an order, and this compares ${describeType(type)}.`,
      );
    }
  }

  #refuseList(list: Typed): void {
    this.#refuse(list, `${this.#is(list, list.type)}. To look in it, write "value" in ${this.#text(list)}.`);
  }

  #refuseMixed(left: Typed, right: Typed, rightWords = this.#text(right)): void {
    const types = `${this.#is(left, left.type)}, and ${rightWords} is ${describeType(right.type)}`;
    this.#refuse(right, `Cannot compare these: ${types}.${mixedAdvice(left, right) || mixedAdvice(right, left)}`);
  }

  #refuse({ start }: Span, message: string): Type {
    this.mistakes.push({ message, column: start + 1 });
    return 'unknown';
  }

  #typed(node: Node): Typed {
    return { ...node, type: this.#typeOf(node) };
  }

  #text({ start, end }: Span): string {
    return printable(this.#source.slice(start, end).replace(/\s+/g, ' '));
  }

  #is(node: Node, type: Type): string {
    return `${this.#text(node)} is ${describeType(type)}`;
  }
}

function mixedAdvice({ type }: Typed, other: Typed): string {
  if (isListType(type)) return LIST_ADVICE;
  if (type === 'month' && other.type === 'date') return ' Put the date inside month(), as in month(today).';
  if (type === 'text' && other.kind !== 'text' && 'value' in other) return ` Write "${other.value}" in quotes.`;
  if (other.kind !== 'text') return '';
  return type === 'boolean' ? ' Write true or false, without quotes.' : ` Write ${describeType(type)} without quotes.`;
}
