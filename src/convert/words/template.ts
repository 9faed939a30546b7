// Reads the Liquid or Nunjucks in a text. Each way through its `if` tags gives one version of the text.

import { writeName, writeValue } from '../logic/write-formula.ts';
import type { Question } from '../read/questions.ts';

/** What a name or a chain of filters stands for. */
export interface Term {
  /** In our expression language. */
  readonly expression: string;
  /** The type of field that can hold it. */
  readonly type: string;
  /** Set if it is the same for everyone. */
  readonly constant?: string | number | boolean;
  /** Set if it is an answer as it stands. */
  readonly question?: Question;
  /** Whether an option stands for its label, and not for its value. */
  readonly isLabel?: boolean;
  readonly currency?: { readonly code: string; readonly isWhole: boolean };
  /** The variable that it was assigned to. */
  readonly name?: string;
}

export interface TemplateScope {
  answer(key: string): Term | undefined;
  /** The words that show a term, such as `{{total}}`. */
  show(term: Term): string;
  lose(message: string): void;
}

export interface Version {
  /** Expressions that must all hold. */
  readonly conditions: readonly string[];
  readonly text: string;
}

/** One way through a template. In its text, `GAP` stands for each of `terms`. */
interface Run extends Version {
  readonly terms: readonly Term[];
  readonly variables: ReadonlyMap<string, Term>;
  /** For each `if` that is open: whether this run is in its branch, has yet to find one, or is past it. */
  readonly open: readonly ('taken' | 'seeking' | 'done')[];
}

const MOST_VERSIONS = 32;
const GAP = '\ufdd0';
/** Stands for what only the original's code knows. */
export const UNKNOWN = '…';
const TAG = /(\{\{.*?\}\}|\{%.*?%\})/s;
const SIGNS = new Map(Object.entries({ plus: '+', minus: '-', times: '*', divided_by: '/' }));
const LIMITS = new Map(Object.entries({ at_least: 'max', at_most: 'min', round: 'round' }));
/** Our pages escape every answer and format it by its type. */
const NEEDLESS_FILTERS = new Set(['safe', 'escape', 'evaluate', 'strip', 'trim']);

export const constant = (value: string | number | boolean): Term => ({
  expression: writeValue(value),
  type: { string: 'text', number: 'number', boolean: 'yesno' }[typeof value as 'string'],
  constant: value,
});
const bracketed = ({ expression }: Term): string => (expression.includes(' ') ? `(${expression})` : expression);
const splitOutsideQuotes = (text: string, separator: string): string[] =>
  text.split(new RegExp(`${separator}(?=(?:[^'"]|'[^']*'|"[^"]*")*$)`)).map((part) => part.trim());

export function versionsOfTemplate(template: string, scope: TemplateScope): Version[] {
  let runs: Run[] = [{ conditions: [], text: '', terms: [], variables: new Map(), open: [] }];
  for (const token of template.split(TAG)) {
    runs = runs.flatMap((run) => advance(run, token, scope));
    if (runs.length > MOST_VERSIONS)
      scope.lose(`a text has more than ${MOST_VERSIONS} versions. The rest are left out.`);
    runs = runs.slice(0, MOST_VERSIONS);
  }
  return merged(runs).map(({ conditions, text, terms }) => {
    const shown = terms.map((term) => scope.show(term));
    return { conditions, text: text.replaceAll(GAP, () => shown.shift() ?? '') };
  });
}

/** The value of the first choice whose conditions hold. One of them always does. */
export function chosen(choices: readonly { conditions: readonly string[]; term: Term }[]): Term | undefined {
  const [first, ...rest] = choices;
  const otherwise = first && chosen(rest);
  if (!first || !otherwise || otherwise.expression === first.term.expression) return first?.term;
  const { type, currency, name, expression } = first.term;
  return {
    type,
    currency,
    name,
    expression: `if(${first.conditions.join(' and ')}, ${expression}, ${otherwise.expression})`,
  };
}

/** Runs with the same words are one text, whose gaps are computed. */
function merged(runs: readonly Run[]): readonly Run[] {
  const shapeOf = ({ text, terms }: Run): string =>
    `${text.replace(/\s+/g, ' ').trim()} ${terms.map(({ type }) => type)}`;
  const [first] = runs;
  if (!first || runs.some((run) => shapeOf(run) !== shapeOf(first))) return runs;
  const terms = first.terms.flatMap(
    (_, gap) => chosen(runs.map(({ conditions, terms }) => ({ conditions, term: terms[gap] as Term }))) ?? [],
  );
  return [{ ...first, conditions: [], terms }];
}

function advance(run: Run, token: string, scope: TemplateScope): Run[] {
  const inner = token.replace(/^\{[{%]-?\s*|\s*-?[}%]\}$/g, '');
  const [, tag = '', rest = ''] = (token.startsWith('{%') && /^(\w+)\s*(.*)$/s.exec(inner)) || [];
  const isActive = run.open.every((state) => state === 'taken');
  const outer = run.open.slice(0, -1);

  if (tag === 'if' || tag === 'unless')
    return isActive ? branch(run, run.open, rest, scope, tag === 'unless') : [{ ...run, open: [...run.open, 'done'] }];
  if (['elsif', 'elif', 'elseif', 'else'].includes(tag)) {
    if (run.open.at(-1) !== 'seeking') return [{ ...run, open: [...outer, 'done'] }];
    return branch(run, outer, tag === 'else' ? 'true' : rest, scope);
  }
  if (tag === 'endif' || tag === 'endunless') return [{ ...run, open: outer }];
  if (!isActive) return [run];

  const [, name, value] = (['assign', 'set'].includes(tag) && /^([\w-]+)\s*=(.*)$/s.exec(rest)) || [];
  if (name && value) {
    const term = termOf(value, run, scope) ?? constant('');
    return [{ ...run, variables: new Map(run.variables).set(name, { ...term, name }) }];
  }
  if (tag) {
    if (!tag.startsWith('end')) scope.lose(`the tag {% ${tag} %} has no counterpart, and is left out.`);
    return [run];
  }
  if (!TAG.test(token)) return [{ ...run, text: run.text + token }];
  const term = termOf(inner, run, scope);
  return [term ? { ...run, text: run.text + GAP, terms: [...run.terms, term] } : { ...run, text: run.text + UNKNOWN }];
}

/** Splits a run in two, unless the condition is the same for everyone. */
function branch(run: Run, outer: Run['open'], source: string, scope: TemplateScope, isNegated = false): Run[] {
  const condition = conditionOf(source, run, scope);
  return [true, false].flatMap((holds): Run[] => {
    const open = [...outer, holds === isNegated ? 'seeking' : 'taken'] as const;
    if (typeof condition === 'boolean') return condition === holds ? [{ ...run, open }] : [];
    const whole = / or /.test(condition) || (!holds && / and /.test(condition)) ? `(${condition})` : condition;
    return [{ ...run, open, conditions: [...run.conditions, holds ? whole : `not ${whole}`] }];
  });
}

function conditionOf(source: string, run: Run, scope: TemplateScope): string | boolean {
  for (const word of ['or', 'and']) {
    const parts = splitOutsideQuotes(source, `\\s${word}\\s`);
    if (parts.length === 1) continue;
    const conditions = parts.map((part) => conditionOf(part, run, scope));
    const decisive = word === 'or';
    const open = conditions.filter((condition) => typeof condition === 'string');
    return conditions.includes(decisive) ? decisive : open.join(` ${word} `) || !decisive;
  }
  const [, left = source, sign, right = ''] = /^(.+?)\s*(===?|!==?|<=|>=|<|>|\scontains\s)\s*(.+)$/s.exec(source) ?? [];
  const subject = termOf(left, run, scope);
  if (!subject) return false;
  if (!sign && subject.constant !== undefined) return Boolean(subject.constant);
  if (!sign) return subject.type === 'yesno' ? subject.expression : `answered(${subject.expression})`;

  const other = termOf(right, run, scope);
  const value = other && valueFor(subject, other);
  if (!value) return sign.startsWith('!');
  if (sign.trim() === 'contains') return `${value} in ${subject.expression}`;
  if (sign.startsWith('!')) return `not ${subject.expression} = ${value}`;
  return `${subject.expression} ${sign.replace(/^=+/, '=')} ${value}`;
}

/** What to compare an answer with. Nothing if it is an option that the question lacks. */
function valueFor({ question, isLabel }: Term, { constant: wanted, expression }: Term): string | undefined {
  if (wanted === undefined || !question) return expression;
  if (question.type === 'yesno') return isLabel ? String(wanted === 'Yes') : expression;
  if (question.items.length === 0) return expression;
  const item = question.items.find(({ label, given }) => (isLabel ? label : given) === String(wanted));
  return item && writeValue(item.value);
}

function termOf(source: string, run: Run, scope: TemplateScope): Term | undefined {
  const [first = '', ...filters] = splitOutsideQuotes(source, '\\|');
  const operand = (text: string): Term | undefined => {
    if (/^(['"]).*\1$/s.test(text)) return constant(text.slice(1, -1));
    if (/^-?\d+(\.\d+)?$/.test(text)) return constant(Number(text));
    if (text === 'true' || text === 'false') return constant(text === 'true');
    return run.variables.get(text) ?? scope.answer(text);
  };
  return filters.reduce((term: Term | undefined, filter) => {
    const [, name = '', list] = /^(\w*)\s*(?:[:(](.*?)\)?)?$/s.exec(filter) ?? [];
    const given = list ? splitOutsideQuotes(list, ',').map(operand) : [];
    return term && applyFilter(term, name, given, scope);
  }, operand(first));
}

function applyFilter(term: Term, filter: string, given: (Term | undefined)[], scope: TemplateScope): Term | undefined {
  const [argument, code, places] = given;
  const isNumeric = term.type === 'number' && given.every((other) => other?.type === 'number');
  if (NEEDLESS_FILTERS.has(filter)) return term;
  if (filter === 'answer') {
    const answer = scope.answer(String(term.constant));
    return answer && { ...answer, isLabel: true };
  }
  if (SIGNS.has(filter) && isNumeric && argument) {
    // Filters apply from left to right, whatever their signs.
    const left = /times|divided/.test(filter) && / [-+] /.test(term.expression) ? bracketed(term) : term.expression;
    return { type: 'number', expression: `${left} ${SIGNS.get(filter)} ${bracketed(argument)}` };
  }
  if (LIMITS.has(filter) && isNumeric) {
    const operands = [term, ...given].map((other) => other?.expression);
    return { type: 'number', expression: `${LIMITS.get(filter)}(${operands.join(', ')})` };
  }
  if (filter === 'formatCurrency' && term.type === 'number') {
    const currency = { code: String(code?.constant ?? 'GBP'), isWhole: places?.constant === 0 };
    return { type: 'money', expression: term.expression, name: term.name, currency };
  }
  scope.lose(`the filter "${filter}" has no counterpart, and is left out.`);
  return term;
}

export const termFor = (question: Question): Term => ({
  expression: writeName(question.name),
  type: question.type,
  question,
});
