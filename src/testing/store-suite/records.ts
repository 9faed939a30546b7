import assert from 'node:assert/strict';
import { collect } from '../../common/async.ts';
import type { AuditEntry } from '../../store/store.ts';
import { type Cases, day, guidOf, never } from './samples.ts';

const entryOf = (number: number): AuditEntry => ({
  id: guidOf(number),
  time: day(1).toISOString(),
  actor: 'admin',
  action: 'view',
});

export const records: Cases = {
  async 'keeps each record apart, as it was written'({ store, other }) {
    await store.updateRecord('secret', () => '{ "a": "Zoë" }\n');
    await store.updateRecord('secret', () => undefined);
    await store.updateRecord('sweep', () => undefined);
    await assert.rejects(store.updateRecord('secret', never), /must not be called/);
    assert.equal(await other.readRecord('secret'), '{ "a": "Zoë" }\n');
    assert.equal(await other.readRecord('sweep'), undefined);
  },

  async 'loses none of many changes to a record at once'({ store, other }) {
    const count = (text = '0'): string => String(Number(text) + 1);
    await Promise.all(
      Array.from({ length: 20 }, (_, index) => (index % 2 ? store : other).updateRecord('sweep', count)),
    );
    assert.equal(await store.readRecord('sweep'), '20');
  },

  async 'reads the audit log in the order of appending'({ store, other }) {
    assert.deepEqual(await collect(store.readAudit()), []);
    const odd = { ...entryOf(9999), wizard: 'signup', draft: guidOf(1), detail: 'a\n"b"\\ \0 \u2028 \ud800 😀' };
    const many = Array.from({ length: 2000 }, (_, number) => entryOf(2000 - number));
    await store.appendAudit([odd]);
    await store.appendAudit([]);
    await other.appendAudit(many);
    assert.deepEqual(await collect(store.readAudit()), [odd, ...many]);
  },

  async 'leaves out no audit entry of the draft that it is asked about'({ store }) {
    const draft = guidOf(1);
    const entries = Array.from({ length: 2400 }, (_, number) => ({ ...entryOf(number), draft: guidOf(number % 2) }));
    await store.appendAudit([{ ...entryOf(9999), detail: '\0' }, ...entries]);
    const about = (all: AuditEntry[]): AuditEntry[] => all.filter((entry) => entry.draft === draft);
    assert.deepEqual(about(await collect(store.readAudit({ draft }))), about(entries));
  },

  async 'trims the audit log, if it can, and loses nothing that is appended meanwhile'({ store, other }) {
    if (!store.trimAudit) return;
    assert.equal(await store.trimAudit(day(2)), 0);
    const dated = (number: number): AuditEntry => ({ ...entryOf(number), time: day(number).toISOString() });
    await store.appendAudit([dated(3), { ...dated(1), detail: '\0' }, dated(2)]);
    const [trimmed] = await Promise.all([store.trimAudit(day(2)), other.appendAudit([dated(4)])]);
    assert.deepEqual([trimmed, await collect(store.readAudit())], [1, [3, 2, 4].map(dated)]);
  },

  async 'loses no audit entry among many at once'({ store, other }) {
    const entries = Array.from({ length: 20 }, (_, number) => entryOf(number));
    await Promise.all(entries.map((entry, index) => (index % 2 ? store : other).appendAudit([entry])));
    assert.deepEqual(new Set(await collect(store.readAudit())), new Set(entries));
  },
};
