/** Turns source text into a tree. Each method reads one level of precedence, from the loosest to the tightest. */
import { suggest } from '../common/suggest.ts';
import { printable } from '../common/text.ts';
import { FUNCTIONS } from './functions.ts';
import { hyphenAdvice, Unreadable } from './mistake.ts';
import { type Token, tokensOf, unquoted } from './tokens.ts';
import type { Comparator, Name, Node, Operation, Span, Unit } from './tree.ts';

const MAX_LENGTH = 20_000;
const MAX_DEPTH = 50;

const COMPARATORS = ['=', '!=', '<', '<=', '>', '>=', 'in'] as const;
const OPERATOR_WORDS = ['and', 'or', 'not', 'in'];
const UNITS: readonly Unit[] = ['day', 'week', 'month', 'year'];

export function treeOf(source: string): Node {
  if (source.length > MAX_LENGTH) {
    const limit = MAX_LENGTH.toLocaleString('en');
    throw new Unreadable(MAX_LENGTH, `An expression has at most ${limit} characters. Move parts into computed fields.`);
  }
  return new Parser(source).whole();
}

const unitOf = ({ text }: Token): Unit | undefined =>
  UNITS.find((unit) => text.toLowerCase().replace(/s$/, '') === unit);
const nameOf = (token: Token): Name => ({
  name: token.kind === 'word' ? token.text : unquoted(token),
  start: token.start,
  end: token.end,
});
const ifField = ({ text }: Token): string => `For a field called "${text}", write \`${text}\`.`;

class Parser {
  readonly #tokens: readonly Token[];
  readonly #end: Token;
  #position = 0;
  #depth = 0;

  constructor(source: string) {
    this.#tokens = tokensOf(source);
    this.#end = { kind: 'end', text: '', start: source.length, end: source.length };
  }

  whole(): Node {
    // A spreadsheet's formula starts with one.
    this.#take('=');
    const tree = this.#or();
    if (this.#peek().kind !== 'end') throw this.#unexpected('an operator, such as "and", = or +');
    return tree;
  }

  #or(): Node {
    return this.#joined('or', () => this.#joined('and', () => this.#not()));
  }

  #joined(kind: 'and' | 'or', read: () => Node): Node {
    const { start } = this.#peek();
    const first = read();
    const operands = [first];
    while (this.#take(kind)) operands.push(read());
    return operands.length === 1 ? first : { kind, operands, ...this.#since(start) };
  }

  #not(): Node {
    const word = this.#peek();
    if (!this.#take('not')) return this.#comparison();
    const readsAsField = this.#at('in') || this.#at('-') || !this.#atValue();
    if (readsAsField) throw new Unreadable(word.start, `A condition must follow "${word.text}". ${ifField(word)}`);
    return { kind: 'not', operand: this.#nested(() => this.#not()), ...this.#since(word.start) };
  }

  #comparison(): Node {
    const { start } = this.#peek();
    const left = this.#sum();
    const comparator = this.#comparator();
    if (!comparator) return left;
    const right = this.#sum();
    const next = this.#peek();
    if (this.#comparator()) {
      throw new Unreadable(next.start, 'Compare two values at a time: write a < b and b < c instead of a < b < c.');
    }
    return { kind: 'comparison', comparator, left, right, ...this.#since(start) };
  }

  #comparator(): Comparator | undefined {
    if (this.#at('not') && this.#at('in', 1)) {
      this.#position += 2;
      return 'not in';
    }
    if (this.#take('==')) return '=';
    if (this.#take('<>')) return '!=';
    return this.#take(...COMPARATORS);
  }

  #sum(): Node {
    const { start } = this.#peek();
    const first = this.#product();
    const operations: Operation[] = [];
    for (let sign = this.#take('+', '-'); sign; sign = this.#take('+', '-')) {
      const operand = this.#product();
      const unit = unitOf(this.#peek());
      if (unit) this.#position += 1;
      operations.push({ sign, operand, unit });
    }
    return operations.length === 0 ? first : { kind: 'arithmetic', first, operations, ...this.#since(start) };
  }

  #product(): Node {
    const { start } = this.#peek();
    const first = this.#signed();
    const operations: Operation[] = [];
    for (let sign = this.#take('*', '/'); sign; sign = this.#take('*', '/')) {
      operations.push({ sign, operand: this.#signed() });
    }
    return operations.length === 0 ? first : { kind: 'arithmetic', first, operations, ...this.#since(start) };
  }

  #signed(): Node {
    const { start } = this.#peek();
    if (!this.#take('-')) return this.#value();
    const operand = this.#nested(() => this.#signed());
    if (operand.kind === 'number') return { kind: 'number', value: 0 - operand.value, ...this.#since(start) };
    return { kind: 'negative', operand, ...this.#since(start) };
  }

  #value(): Node {
    const token = this.#peek();
    const { kind, text, start, end } = token;
    if (this.#take('(')) {
      const inner = this.#nested(() => this.#or());
      if (this.#at(',')) throw new Unreadable(start, 'Write a list in square brackets: ["a", "b"].');
      if (!this.#take(')')) throw this.#unexpected(`")" to close the "(" at column ${start + 1}`);
      return inner;
    }
    if (this.#take('[')) return { kind: 'list', operands: this.#itemsUntil(']'), ...this.#since(start) };
    if (kind === 'sign' || kind === 'end') throw this.#unexpected('a value');
    this.#position += 1;
    if (kind === 'word') return this.#word(token);
    if (kind === 'quoted name') return this.#answer(token);
    if (kind === 'number') return { kind, value: Number(text), start, end };
    return { kind, value: kind === 'text' ? unquoted(token) : text, start, end };
  }

  #word(token: Token): Node {
    const { text, start } = token;
    const word = text.toLowerCase();
    if (OPERATOR_WORDS.includes(word)) {
      const usage = word === 'not' ? 'a = (not b)' : `a ${word} b`;
      throw new Unreadable(start, `"${text}" is an operator, as in ${usage}. ${ifField(token)}`);
    }
    if (word === 'today' || word === 'true' || word === 'false') {
      if (this.#take('(') && !this.#take(')')) throw this.#unexpected(`")" after "${text}("`);
      const span = this.#since(start);
      return word === 'today' ? { kind: 'today', ...span } : { kind: 'boolean', value: word === 'true', ...span };
    }
    return this.#take('(') ? this.#call(token) : this.#answer(token);
  }

  #call({ text, start }: Token): Node {
    const name = text.toLowerCase();
    const called = FUNCTIONS.get(name);
    if (!called) {
      const advice = hyphenAdvice(text) || suggest(text, FUNCTIONS.keys());
      throw new Unreadable(start, `There is no function "${text}".${advice}`);
    }
    const operands = this.#itemsUntil(')');
    const [least, most] = called.arity;
    if (operands.length < least || operands.length > most)
      throw new Unreadable(start, `"${name}" takes ${called.takes}.`);
    return { kind: 'call', name, operands, ...this.#since(start) };
  }

  #answer(token: Token): Node {
    const members: Name[] = [];
    while (this.#take('.')) {
      const member = this.#peek();
      if (member.kind !== 'word' && member.kind !== 'quoted name') throw this.#unexpected('a name after the dot');
      members.push(nameOf(member));
      this.#position += 1;
    }
    return { kind: 'answer', field: nameOf(token), members, ...this.#since(token.start) };
  }

  #itemsUntil(bracket: ')' | ']'): Node[] {
    const items: Node[] = [];
    if (this.#take(bracket)) return items;
    do items.push(this.#nested(() => this.#or()));
    while (this.#take(','));
    if (!this.#take(bracket)) throw this.#unexpected(`a comma or "${bracket}"`);
    return items;
  }

  #nested(read: () => Node): Node {
    if (this.#depth === MAX_DEPTH) {
      const message = `An expression is nested at most ${MAX_DEPTH} deep. Move parts into computed fields.`;
      throw new Unreadable(this.#peek().start, message);
    }
    this.#depth += 1;
    const node = read();
    this.#depth -= 1;
    return node;
  }

  #peek(ahead = 0): Token {
    return this.#tokens[this.#position + ahead] ?? this.#end;
  }

  #at(text: string, ahead = 0): boolean {
    return this.#peek(ahead).text.toLowerCase() === text;
  }

  #atValue(): boolean {
    const { kind } = this.#peek();
    return kind === 'sign' ? this.#at('(') || this.#at('[') : kind !== 'end';
  }

  /** Moves past the next token if it is one of these. */
  #take<const Text extends string>(...texts: Text[]): Text | undefined {
    const found = texts.find((text) => this.#at(text));
    if (found) this.#position += 1;
    return found;
  }

  #since(start: number): Span {
    return { start, end: this.#peek(-1).end };
  }

  #unexpected(wanted: string): Unreadable {
    const token = this.#peek();
    const found = token.kind === 'text' ? token.text : `"${token.text}"`;
    const message = `Expected ${wanted}, but ${token.kind === 'end' ? 'the expression ends' : `found ${printable(found)}`}.`;
    return new Unreadable(token.start, message + adviceOn(token));
  }
}

function adviceOn(token: Token): string {
  if (token.text === ',') return ' Write decimals with a point, as in 2.5.';
  if (token.kind !== 'word') return '';
  if (unitOf(token)) {
    return ' A unit follows a date and + or -, as in starts + 30 days. One date minus another is a plain number of days.';
  }
  const word = token.text.toLowerCase();
  if (word === 'is') return ' Compare with = or !=.';
  if (word === 'contains' || word === 'includes') return ' To look in a list, write "value" in list.';
  return hyphenAdvice(token.text);
}
