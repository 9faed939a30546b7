import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { defineWizard, memoryStore } from '../../src/index.ts';
import { eventually, startApp } from '../support/app.ts';

// Step `s<n>` asks for `f<n>`, a choice of a or b, and perhaps for `g<n>` if that is a. The model below knows nothing
// of the sequencer: it keeps the last valid answers of each step, and works out the route from them.

const plan = fc.record({
  kind: fc.constantFrom('ask', 'ask', 'ask', 'reveal', 'text', 'exit', 'repeat'),
  when: fc.option(fc.record({ on: fc.nat(), equals: fc.constantFrom('a', 'b'), negated: fc.boolean() }), { freq: 2 }),
});
const action = fc.record({
  kind: fc.constantFrom('answer', 'answer', 'answer', 'answer', 'open', 'post', 'back', 'review'),
  step: fc.nat(),
  choice: fc.constantFrom('a', 'a', 'b', 'b', 'wrong', ''),
  more: fc.constantFrom('more', 'more', ''),
});

function toSteps(plans) {
  const asked = [];
  return plans.map(({ kind, when }, n) => {
    const comparison = when && asked.length > 0 && { field: asked[when.on % asked.length], equals: when.equals };
    const step = {
      id: `s${n}`,
      title: `s${n}`,
      ...(comparison && { when: when.negated ? { not: comparison } : comparison }),
    };
    if (kind === 'exit' && comparison) return { ...step, exit: true };
    if (kind === 'text' || kind === 'exit') return step;
    const fields = { [`f${n}`]: { type: 'radio', label: 'F', options: ['a', 'b'] } };
    if (kind === 'repeat') return { ...step, fields, repeat: { name: `list${n}`, label: 'entry', max: 1 } };
    if (kind === 'reveal') fields[`g${n}`] = { type: 'text', label: 'G', when: { field: `f${n}`, equals: 'a' } };
    asked.push(`f${n}`);
    return { ...step, fields };
  });
}

/** The steps up to the first unfinished one, and the answers if there is none. */
function expectedRoute(steps, given) {
  const [open, answers] = [[], {}];
  const holds = (when) => !when || (when.not ? !holds(when.not) : answers[when.field] === when.equals);
  for (const step of steps) {
    if (!holds(step.when)) continue;
    open.push(step.id);
    if (step.exit || !given.has(step.id)) return { open };
    Object.assign(answers, given.get(step.id));
  }
  return { open: [...open, 'review'], answers };
}

test('over random definitions and actions: no loop, no step out of reach, and no wrong submission', async (t) => {
  let submissions = 0;
  const property = fc.asyncProperty(
    fc.array(plan, { minLength: 1, maxLength: 5 }),
    fc.constantFrom('free', 'free', 'strict'),
    fc.array(action, { minLength: 12, maxLength: 30 }),
    async (plans, order, actions) => {
      const steps = toSteps(plans);
      const [given, entries, delivered] = [new Map(), new Map(), []];
      const wizard = defineWizard({
        name: 'form',
        title: 'Form',
        order,
        steps,
        onComplete: ({ answers }) => delivered.push(answers),
      });
      const app = await startApp(t, { wizards: [wizard], store: memoryStore(), retention: { schedule: false } });
      const visitor = await app.visit();

      const mayOpen = (id) => {
        const { open } = expectedRoute(steps, given);
        const atExit = steps.find((step) => step.id === open.at(-1))?.exit;
        return (order === 'strict' ? open.slice(atExit ? -2 : -1) : open).includes(id);
      };
      const post = async (id, { choice, more }, extra) => {
        const [step, n] = [steps.find((candidate) => candidate.id === id), id.slice(1)];
        const toList = step?.repeat && entries.has(id) && more;
        const needsMore = step?.fields?.[`g${n}`] && choice === 'a';
        const valid = !step?.fields || (['a', 'b'].includes(choice) && (!needsMore || more));
        const answers = step?.fields ? { [`f${n}`]: choice, ...(needsMore && { [`g${n}`]: more }) } : {};
        if (step && mayOpen(id) && !extra) {
          if (step.repeat && !toList && valid) entries.set(id, { [`list${n}`]: [answers] });
          if (step.repeat ? toList || given.has(id) : valid) given.set(id, entries.get(id) ?? answers);
        }
        const inputs = {
          _csrf: token,
          [`f${n}`]: choice,
          [`g${n}`]: more,
          ...(step?.repeat && !toList && { _entry: 'only' }),
        };
        if (toList && extra) return;
        const response = await visitor.fetch(id, {
          method: 'POST',
          body: new URLSearchParams({ ...inputs, ...extra }),
        });
        assert.ok([303, 422].includes(response.status), `${response.status} from ${id}`);
        await visitor.open(response.headers.get('Location') ?? id);
      };

      const token = visitor.page.inputs._csrf;
      for (const { kind, step, ...typed } of actions) {
        const [here, any] = [visitor.page.path.split('/').at(-1), `s${step % steps.length}`];
        if (kind === 'open') await visitor.open(any);
        else if (kind === 'back' && here !== 'review') await post(here, typed, { _action: 'back' });
        else await post({ post: any, review: 'review' }[kind] ?? here, typed);

        const landed = visitor.page.path.split('/').at(-1);
        assert.equal(visitor.page.status, 200);
        if (landed !== 'done') {
          assert.ok(mayOpen(landed), `${landed} opened`);
          continue;
        }
        await eventually(() => delivered.length > 0);
        assert.deepEqual(delivered, [expectedRoute(steps, given).answers]);
        submissions += 1;
        break;
      }
      await app.close();
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 80 });
  assert.ok(submissions >= 20, `only ${submissions} journeys got as far as submitting`);
});
