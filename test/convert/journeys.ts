// Takes a converted form through random answers, and holds each journey against the original's rules.

import { choicesOf } from '../../src/fields/choice.ts';
import { evaluatePage } from '../../src/wizard/page-state.ts';
import { scopeAt, walk } from '../../src/wizard/route.ts';
import { follow } from './reference.ts';

const DAY = 86_400_000;
const TEXTS = [
  ...['Example', 'a', 'Some longer words', 'ada@example.com', 'https://example.com', '020 7946 0000', '07700 900000'],
  ...['SW1A 1AA', 'NG 1234 5678', '12345678', '123456789', '1-123456789', '1'],
];
const ADDRESS = { line1: '1 High Street', city: 'Exampleton', postcode: 'EX1 1EX' };
const UPLOAD = { id: '0b6f1c1e-5a52-4c0e-9d0a-3f6f6e1f7a10', filename: 'paper.pdf', type: 'application/pdf', size: 9 };

export function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Whatever the conditions compare with, so that answers fall on both sides of each. */
function constantsIn(form) {
  const found = [];
  const items = (form.lists ?? []).flatMap((list) => list.items ?? []);
  JSON.stringify(form.conditions ?? [], (key, value) => {
    if (key === 'value' && typeof value !== 'object') found.push(String(value));
    if (key === 'itemId') found.push(String(items.find(({ id }) => id === value)?.value));
    return value;
  });
  return [...new Set(found)];
}

function candidatesFor(field, scope, constants, random) {
  const { kind } = field.type;
  if (kind === 'choice' || kind === 'choices') {
    const all = choicesOf(field, scope.answers).map(({ value }) => value);
    const some = [...all.filter((value) => constants.includes(String(value))), ...all.slice(0, 8)];
    const subset = () => [...new Set(some.filter(() => random() < 0.25))];
    return kind === 'choice' ? some : [subset(), subset(), subset(), [some[Math.floor(random() * some.length)]]];
  }
  const numbers = [...constants.map(Number), field.min, field.max, 1, 7].filter(Number.isFinite);
  const days = [-40_000, -6575, -6574, -400, -31, -30, -1, 0, 1, 30, 31, 400];
  const dates = days.map((offset) => new Date(Date.parse(scope.today) + offset * DAY).toJSON().slice(0, 10));
  return {
    boolean: [true, false],
    number: numbers.flatMap((number) => [number - 1, number, number + 1]),
    date: [...dates, ...constants],
    month: dates.map((date) => date.slice(0, 7)),
    time: ['09:30', ...constants],
    text: [...TEXTS, ...constants.filter((text) => text.trim() === text)],
    address: [ADDRESS],
    file: [Array(field.minFiles ?? 1).fill(UPLOAD)],
  }[kind];
}

function answerPage(fields, scope, constants, random) {
  const answers = {};
  for (const field of fields.filter(({ hidden }) => !hidden)) {
    const isValid = (value) => {
      const page = evaluatePage(
        fields,
        { ...scope, answers: { ...scope.answers } },
        { stored: (name) => (name === field.name ? value : answers[name]) },
      );
      return !page.problems.has(field.name);
    };
    const candidates = candidatesFor(field, scope, constants, random).map((value) => ({ value, order: random() }));
    const found = candidates.sort((a, b) => a.order - b.order).find(({ value }) => isValid(value));
    if (!found && !field.optional) throw new Error(`No answer was found that "${field.name}" accepts.`);
    if (found && !(field.optional && random() < 0.3)) answers[field.name] = found.value;
  }
  return answers;
}

/** The pages of one journey with their answers, and whether it ends at the review. */
export function randomJourney(wizard, form, random, constants = constantsIn(form)) {
  const stored = { values: new Map(), submitted: new Set(), basis: new Map(), setBy: new Map() };
  const pages = [];
  for (let route = walk(wizard, stored); ; route = walk(wizard, stored)) {
    const { current, today } = route;
    if (!current) return { pages, today, end: 'review' };
    const { step } = current;
    if (pages.some((page) => page.step === step)) throw new Error(`"${step.id}" does not take its answers.`);
    const answers = answerPage(step.fields, scopeAt(route, current), constants, random);
    pages.push({ step, answers });
    if (step.exit) return { pages, today, end: 'exit' };
    stored.submitted.add(step.id);
    if (!step.repeat) for (const [name, value] of Object.entries(answers)) stored.values.set(name, value);
    else stored.values.set(step.repeat.name, Array(Math.max(1, step.repeat.min)).fill(answers));
  }
}

/** Nothing if the original takes the same way with these answers, and otherwise both ways. */
export function differenceFrom(form, { stepIds, findings }, { pages, today, end }) {
  const answersOn = (path) => {
    const answers = { ...pages.find(({ step }) => step.id === stepIds.get(path))?.answers };
    const renamed = findings.filter(({ kind, page }) => kind === 'renamed' && page === path);
    return {
      ...answers,
      ...Object.fromEntries(renamed.map(({ component, message }) => [component, answers[message]])),
    };
  };
  const original = follow(form, answersOn, today);
  // Only a page with nothing of its own to show may have no step.
  const showsNothing = (path) => {
    const { title, components = [], controller } = form.pages.find((page) => page.path === path);
    return /TaskList|CheckResponses/.test(controller) || (!title && components.length === 0);
  };
  const paths = new Map([...stepIds].map(([path, id]) => [id, path]));
  const theirs = [...original.paths.filter((path) => !showsNothing(path)), original.end.replace('loop', 'exit')];
  const ours = [...pages.flatMap(({ step }) => paths.get(step.id) ?? []), end];
  return String(theirs) === String(ours) ? undefined : { theirs, ours };
}

const asPosted = (value) =>
  [value].flat()[0] === UPLOAD ? value.map((_, index) => new File([`%PDF-1.7\n${index}`], 'paper.pdf')) : value;

/** Replays a journey that ends at the review, and sends the form. Gives the last page. */
export async function complete(visitor, wizard, { pages }) {
  await visitor.open();
  for (const { step, answers } of pages) {
    if (visitor.page.path.endsWith('/_/tasks')) await visitor.open(step.id);
    if (!visitor.page.path.split('/').includes(step.id))
      throw new Error(`Expected "${step.id}", and came to ${visitor.page.path}. ${visitor.page.errors}`);
    const filling = Object.fromEntries(Object.entries(answers).map(([name, value]) => [name, asPosted(value)]));
    for (let entry = 0; step.repeat && entry < Math.max(1, step.repeat.min); entry += 1) {
      if (visitor.page.path.endsWith(`/${step.id}`) && !(step.fields[0].name in visitor.page.inputs))
        await visitor.click('Add');
      await visitor.fill(filling);
    }
    await visitor.fill(step.repeat ? {} : filling);
  }
  if (wizard.review !== false) await visitor.open('review').then(() => visitor.fill());
  return visitor.page;
}
