// How the original engines route, written from their sources and sharing no code with the converter: `getNextPage` of
// XGovFormBuilder with the section fallback of its communitiesuk fork, and `getNextPath` of DEFRA's engine.
// Like them, it keeps the answers in one object and compares them as JavaScript does.

const ENDS = /(^|\/)(summary|confirm)(\.js)?$|^(Custom)?Summary|^(Status|Confirmation)Page/;
const fail = () => {
  throw new Error('undefined variable');
};

function shifted(today, { period, timePeriod, unit, timeUnit, direction }) {
  const amount = Number(period ?? timePeriod) * (direction.includes('past') ? -1 : 1);
  const [year, month, day] = today.split('-').map(Number);
  const months = { years: 12, months: 1 }[unit ?? timeUnit];
  if (!months) return new Date(Date.UTC(year, month - 1, day + amount)).toJSON().slice(0, 10);
  const lastDay = new Date(Date.UTC(year, month + amount * months, 0)).getUTCDate();
  return new Date(Date.UTC(year, month - 1 + amount * months, Math.min(day, lastDay))).toJSON().slice(0, 10);
}

function compare(answer, operator, wanted, today) {
  if (wanted?.direction) {
    const [date, isPast] = [shifted(today, wanted), wanted.direction.includes('past')];
    const [a, b] = isPast ? [date, answer] : [answer, date];
    const results = { 'is at least': a >= b, 'is at most': a <= b, 'is less than': a < b, 'is more than': a > b };
    return typeof answer === 'string' && results[operator];
  }
  const length = () => (answer === undefined ? fail() : (answer ?? '').length);
  const contains = () => (answer === undefined ? fail() : (answer ?? []).map(String).includes(String(wanted)));
  const equals = answer !== undefined && answer !== null && String(answer) === String(wanted);
  return {
    is: () => equals,
    'is not': () => !equals,
    contains,
    'does not contain': () => !contains(),
    'is at least': () => answer >= Number(wanted),
    'is at most': () => answer <= Number(wanted),
    'is less than': () => answer < Number(wanted),
    'is more than': () => answer > Number(wanted),
    'is before': () => typeof answer === 'string' && answer < wanted,
    'is after': () => typeof answer === 'string' && answer > wanted,
    'has length': () => length() === Number(wanted),
    'is longer than': () => length() > Number(wanted),
    'is shorter than': () => length() < Number(wanted),
  }[operator]();
}

function holds(form, name, state, today) {
  const condition = form.conditions.find((found) => found.name === name || found.id === name);
  const read = (path) => {
    const [first, ...rest] = path.split('.');
    return rest.reduce((value, key) => value[key], state[first] === undefined ? fail() : state[first]);
  };
  const item = ({ conditionId, componentId, operator, value }) => {
    if (conditionId) return holds(form, conditionId, state, today);
    const component = form.pages.flatMap((page) => page.components ?? []).find(({ id }) => id === componentId);
    const listed = value.itemId && form.lists.flatMap(({ items }) => items).find(({ id }) => id === value.itemId);
    return compare(read(component.name), operator, listed ? listed.value : value, today);
  };
  const entry = ({ conditions, conditionName, field, operator, value }) => {
    if (conditions) return list(conditions);
    if (conditionName) return holds(form, conditionName, state, today);
    return compare(read(field.name), operator, value.direction ? value : value.value, today);
  };
  const joinsWith = ({ coordinator, conditions }) => coordinator ?? (conditions && joinsWith(conditions[0]));
  const list = (entries) => {
    const or = entries.findIndex((found, index) => index > 0 && joinsWith(found) === 'or');
    return or < 0 ? entries.every(entry) : list(entries.slice(0, or)) || list(entries.slice(or));
  };
  // Of the conditions that are text, this reads only a single comparison.
  const text = (source) => {
    const [, path, sign, literal] = /^([\w.]+)\s*(==|!=|>=|<=|>|<)\s*'?(.*?)'?$/.exec(source);
    const words = { '==': 'is', '!=': 'is not', '>=': 'is at least', '<=': 'is at most', '>': 'is more than' };
    return compare(read(path), words[sign] ?? 'is less than', literal, today);
  };
  try {
    if (condition.items) return condition.items[condition.coordinator === 'or' ? 'some' : 'every'](item);
    return typeof condition.value === 'string' ? text(condition.value) : list(condition.value.conditions);
  } catch {
    return false;
  }
}

/**
 * The paths that a person sees, and how that ends: `review`, `exit` or `loop`. `answersOn(path)` gives their answers
 * on one page, by the original's names.
 */
export function follow(form, answersOn, today) {
  const isDefra = 'engine' in form || 'schema' in form;
  const pageAt = (path) => form.pages.find((page) => page.path === path);
  const questionsOn = (page) => (page.components ?? []).filter(({ type }) => type.endsWith('Field'));
  const isRepeat = (page) => page.repeatField || /Repeat(ingField)?Page/.test(page.controller);
  const state = {};
  for (const page of isDefra ? form.pages.filter((found) => !isRepeat(found)) : [])
    for (const { name } of questionsOn(page)) state[name] = null;

  const paths = [];
  let page = form.engine === 'V2' ? form.pages[0] : (pageAt(form.startPage) ?? form.pages[0]);
  for (; page && !ENDS.test(page.controller); ) {
    if (paths.includes(page.path)) return { paths, end: 'loop' };
    paths.push(page.path);
    const isLast = form.engine !== 'V2' && !page.next?.length && questionsOn(page).length === 0;
    if (isLast || page.controller === 'TerminalPageController') return { paths, end: 'exit' };

    if (!isDefra && page.section) state[page.section] ??= {};
    const own = !isDefra && page.section ? state[page.section] : state;
    for (const { name } of isRepeat(page) ? [] : questionsOn(page)) own[name] = answersOn(page.path)[name] ?? null;
    const passes = (name) => holds(form, name, state, today) || holds(form, name, own, today);
    if (form.engine === 'V2') {
      page = form.pages.slice(form.pages.indexOf(page) + 1).find(({ condition }) => !condition || passes(condition));
      continue;
    }
    const links = (page.next ?? []).filter(({ path, redirect }) => redirect || pageAt(path));
    const link = links.find(({ condition }) => condition && passes(condition)) ?? links.findLast((to) => !to.condition);
    if (link?.redirect || (!link && isDefra && links.length > 0)) return { paths, end: 'exit' };
    page = link && pageAt(link.path);
  }
  return { paths, end: 'review' };
}
