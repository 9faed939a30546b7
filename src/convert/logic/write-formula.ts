// Writes a formula in the expression language.

import { type Formula, isJunction, type Junction, type Test } from './formula.ts';

const KEYWORD = /^(and|or|not|in|true|false|today)$/i;

export const writeName = (name: string): string => (KEYWORD.test(name) ? `\`${name}\`` : name);

export function writeValue(value: string | number | boolean): string {
  return typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : String(value);
}

export function writeFormula(formula: Formula): string {
  if (typeof formula === 'boolean') return String(formula);
  if (formula.kind === 'test') return writeTest(formula);
  if (formula.kind === 'not') return `not ${writeTest(formula.part)}`;
  return writeJunction(formula);
}

function writeTest({ subject, operator, value, ofLength }: Test): string {
  const name = writeName(subject.name);
  if (operator === 'answered') return `answered(${name})`;
  if (operator === 'includes') return `${value} in ${name}`;
  if (operator === '=' && value === 'true') return name;
  return `${ofLength ? `length(${name})` : name} ${operator} ${value}`;
}

/** Several values of one answer become a list, as in `pet in ["Cat", "Dog"]`. */
function writeJunction({ kind, parts }: Junction): string {
  const terms = new Map<unknown, { write(): string; values: string[] }>();
  for (const part of parts) {
    const member = listMember(kind, part);
    const key = member?.start ?? part;
    const values = terms.get(key)?.values ?? [];
    if (member) values.push(member.value);
    const write = (): string => {
      if (member && values.length > 1) return `${member.start} [${values.join(', ')}]`;
      return isJunction(part) && !isOneList(part) ? `(${writeJunction(part)})` : writeFormula(part);
    };
    terms.set(key, { write, values });
  }
  return [...terms.values()].map(({ write }) => write()).join(` ${kind} `);
}

function isOneList({ kind, parts }: Junction): boolean {
  const starts = new Set(parts.map((part) => listMember(kind, part)?.start));
  return starts.size === 1 && !starts.has(undefined);
}

function listMember(kind: Junction['kind'], part: Formula): { start: string; value: string } | undefined {
  if (typeof part === 'boolean' || isJunction(part)) return undefined;
  const isNegated = part.kind === 'not';
  const { subject, operator, value, ofLength } = part.kind === 'not' ? part.part : part;
  const name = writeName(subject.name);
  if (ofLength) return undefined;
  if (kind === 'or') return operator === '=' && !isNegated ? { start: `${name} in`, value } : undefined;
  if (isNegated) return operator === '=' ? { start: `not ${name} in`, value } : undefined;
  return operator === '!=' ? { start: `${name} not in`, value } : undefined;
}
