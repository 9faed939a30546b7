import type { Filter } from '../store.ts';

/** `matches` in SQL, for the documents table under the alias `d`. Its parameters are appended to `values`. */
export function where(schema: string, filter: Filter, values: unknown[]): string {
  const { wizard, status, step, user, undelivered, updatedBefore, updatedAfter, due, archives, archivedBefore } =
    filter;
  // PostgreSQL refuses text with a NUL in it. No document has one, and nothing equals null.
  const given = (value: string | Date): string =>
    `$${values.push(typeof value === 'string' && value.includes('\0') ? null : value)}`;
  const dueAs = (kind: 'draft' | 'completed'): string =>
    due?.[kind] ? `d.status = '${kind}' and d.updated < ${given(due[kind])}` : 'false';
  const notLiveToo = `not exists (select from ${schema}.documents l where l.wizard = d.wizard and l.id = d.id and l.live)`;

  return [
    !archives && 'd.live',
    archives === 'include' && `(d.live or ${notLiveToo})`,
    archives === 'only' && `not d.live and ${notLiveToo}`,
    wizard !== undefined && `d.wizard = ${given(wizard)}`,
    status && `d.status = ${given(status)}`,
    step && `d.step = ${given(step)}`,
    user !== undefined && `d.account = ${given(user)}`,
    undelivered && 'd.undelivered',
    updatedBefore && `d.updated < ${given(updatedBefore)}`,
    updatedAfter && `d.updated >= ${given(updatedAfter)}`,
    due && `(${dueAs('draft')} or ${dueAs('completed')})`,
    archivedBefore && `d.archived < ${given(archivedBefore)}`,
  ]
    .filter(Boolean)
    .join(' and ');
}
