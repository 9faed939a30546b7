import fc from 'fast-check';
import { defineWizard } from '../../src/index.ts';

// Random wizards of groups, repeats, exits and steps without a page. Every condition reads an earlier radio.

const index = fc.nat(1000);
const condition = fc.option(fc.record({ pick: index, equals: fc.constantFrom('a', 'b'), negated: fc.boolean() }), {
  nil: undefined,
  freq: 2,
});
const page = fc.record({ kind: fc.constantFrom('ask', 'ask', 'ask', 'read', 'unseen', 'exit'), when: condition });
const { node } = fc.letrec((tie) => ({
  node: fc.oneof({ maxDepth: 3 }, page, tie('group')),
  group: fc.record({
    kind: fc.constantFrom('group', 'group', 'repeat'),
    when: condition,
    children: fc.array(tie('node'), { minLength: 1, maxLength: 3 }),
  }),
}));

/** Gives the wizard, and its definition's tree with each condition as `test: { name, equals, negated }`. */
export const anyTree = fc
  .record({ nodes: fc.array(node, { minLength: 1, maxLength: 5 }), order: fc.constantFrom('free', 'tasks', 'strict') })
  .map(({ nodes, order }) => {
    let count = 0;
    const grow = ({ kind, when, children }, known, inRepeat) => {
      count += 1;
      const id = `s${count}`;
      const test = when && known.length > 0 ? { ...when, name: known[when.pick % known.length] } : undefined;
      const base = { id, test };
      if (kind === 'repeat' && !inRepeat) {
        const inside = [...known];
        const first = grow({ kind: 'ask', when: undefined }, inside, true);
        return { ...base, kind, children: [first, ...children.map((child) => grow(child, inside, true))] };
      }
      if (children) return { ...base, kind: 'group', children: children.map((child) => grow(child, known, inRepeat)) };
      if (kind === 'read' || (kind === 'exit' && test)) return { ...base, kind };
      const copies = kind === 'unseen' ? known.at(-1) : undefined;
      known.push(id);
      return { ...base, kind: copies ? 'unseen' : 'ask', copies };
    };
    const known = [];
    const tree = [{ kind: 'ask' }, ...nodes].map((top) => grow(top, known, false));
    const hasSection = tree.some(({ children }) => children);
    const steps = tree.map(toStep);
    return { tree, wizard: defineWizard({ name: 'tree', title: 'Tree', steps, order: hasSection ? order : 'free' }) };
  });

function toStep({ id, kind, test, children, copies }) {
  const when = test && `${test.negated ? 'not ' : ''}${test.name} = "${test.equals}"`;
  const radio = { type: 'radio', label: id, options: ['a', 'b'] };
  const own = {
    ask: { fields: { [id]: radio } },
    unseen: { fields: { [id]: { ...radio, hidden: true, value: copies } } },
    exit: { exit: true },
    repeat: { repeat: { name: id, label: 'item', min: 0, max: 2 } },
  };
  return { id, title: id, when, steps: children?.map(toStep), ...own[kind] };
}

/** The answers that a tree should submit, given the last that was typed at each place. It shares nothing with `walk`. */
export function expectedAnswers(nodes, typed, entries, seen = {}, entry = undefined) {
  const answers = {};
  for (const { id, kind, test, children, copies } of nodes) {
    const visible = { ...seen, ...answers };
    if (test && (visible[test.name] === test.equals) === test.negated) continue;
    if (kind === 'exit') throw new Error(`The exit ${id} applies to a submitted form.`);
    if (kind === 'ask') answers[id] = typed.get(entry ? `${id}/${entry}` : id);
    if (kind === 'unseen' && visible[copies]) answers[id] = visible[copies];
    if (kind === 'group') Object.assign(answers, expectedAnswers(children, typed, entries, visible, entry));
    if (kind === 'repeat')
      answers[id] = [...(entries.get(id) ?? [])].map((own) => expectedAnswers(children, typed, entries, visible, own));
  }
  return answers;
}
