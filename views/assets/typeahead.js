// Puts a text box with suggestions in place of a long list, after the combobox pattern of WAI-ARIA. The list stays in
// the form, hidden, and holds the answer.

const MOST_SHOWN = 100;
/** Ends text that is no option, so that the server refuses it and gives it back, and never takes it for a value. */
const UNFINISHED = '…';
const { lang } = document.documentElement;
const PLAIN_LETTERS = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i' };

for (const select of document.querySelectorAll('select[data-typeahead]')) enhance(select);

/** Text as it is compared: without case, accents and punctuation. */
function fold(text) {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f'’.]/g, '')
    .replace(/[ßæœøłđı]/g, (letter) => PLAIN_LETTERS[letter])
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim();
}

/** The entries that hold every word: a whole name first, then a whole word, the name's start, and a word's start. */
function search(entries, typed) {
  const query = fold(typed);
  const words = query.split(' ');
  const rank = ({ name, all }) =>
    [name === query, all.includes(` ${query} `), name.startsWith(query), all.includes(` ${words[0]}`), true].indexOf(
      true,
    );
  if (!query) return entries;
  return entries.filter(({ all }) => words.every((word) => all.includes(word))).sort((a, b) => rank(a) - rank(b));
}

function create(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== null) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Draws the box, and gives it the list's id, so that the label and the error summary lead to it. */
function draw(select, words) {
  const { id } = select;
  const input = create('input', {
    id,
    type: 'text',
    role: 'combobox',
    dir: 'auto',
    spellcheck: 'false',
    autocomplete: select.getAttribute('autocomplete')?.replace(/country$/, 'country-name') ?? 'off',
    'aria-autocomplete': 'list',
    'aria-controls': `${id}.list`,
    'aria-expanded': 'false',
    'aria-describedby': select.getAttribute('aria-describedby'),
    'aria-invalid': select.getAttribute('aria-invalid'),
  });
  const list = create('div', { id: `${id}.list`, role: 'listbox', tabindex: '-1', 'aria-label': words.list });
  const note = create('p', { class: 'hint' });
  const popup = create('div', { class: 'typeahead-popup', hidden: '' }, list, note);
  const status = create('p', { class: 'unseen', role: 'status' });
  const hadFocus = document.activeElement === select;
  select.removeAttribute('id');
  select.hidden = true;
  select.before(create('div', { class: 'typeahead' }, input, popup, status));
  if (hadFocus) input.focus();
  return { input, list, note, popup, status };
}

function enhance(select) {
  const words = JSON.parse(select.dataset.typeahead);
  const entries = [...select.options].slice(1).map((option) => {
    const { hint = '', keywords = '' } = option.dataset;
    return { option, hint, name: fold(option.text), all: ` ${fold(`${option.text} ${keywords} ${hint}`)} ` };
  });
  const { input, list, note, popup, status } = draw(select, words);
  const unmatched = select.appendChild(new Option('', select.value ? '' : (select.dataset.typed ?? '')));
  unmatched.dataset.unmatched = '';
  unmatched.selected = unmatched.value !== '';
  let shown = [];
  let active = -1;
  let announcing;

  const offered = () => entries.filter(({ option }) => !option.disabled);
  const showAnswer = () => {
    const chosen = select.selectedIndex > 0 && !unmatched.selected && select.selectedOptions[0];
    input.value = chosen ? chosen.text : select.value.replace(/…$/, '');
  };
  const activate = (index) => {
    list.children[active]?.setAttribute('aria-selected', 'false');
    active = index;
    const row = list.children[active];
    if (!row) return input.removeAttribute('aria-activedescendant');
    row.setAttribute('aria-selected', 'true');
    row.scrollIntoView({ block: 'nearest' });
    input.setAttribute('aria-activedescendant', row.id);
  };
  const close = () => {
    activate(-1);
    clearTimeout(announcing);
    popup.hidden = true;
    input.setAttribute('aria-expanded', 'false');
  };
  const open = (typed) => {
    close();
    const found = search(offered(), typed);
    shown = found.slice(0, MOST_SHOWN);
    const rows = shown.map(({ option, hint }, index) => {
      const about = hint ? [create('span', { class: 'muted' }, hint)] : [];
      return create(
        'div',
        { id: `${list.id}.${index}`, role: 'option', 'aria-selected': 'false' },
        option.text,
        ...about,
      );
    });
    list.replaceChildren(...rows);
    list.hidden = found.length === 0;
    note.textContent = list.hidden ? words.none : words.more;
    note.hidden = !list.hidden && found.length === shown.length;
    popup.hidden = false;
    list.scrollTop = 0;
    input.setAttribute('aria-expanded', String(!list.hidden));
    const form = words.found[new Intl.PluralRules(lang).select(found.length)] ?? words.found.other;
    const count = form.replace(/\{\{\s*count\s*\}\}/g, found.length.toLocaleString(lang));
    announcing = setTimeout(() => status.replaceChildren(list.hidden ? words.none : count), 500);
  };
  const reopen = () => open(unmatched.selected ? input.value : '');
  const choose = (index) => {
    shown[index].option.selected = true;
    showAnswer();
    close();
    select.dispatchEvent(new Event('input', { bubbles: true }));
  };

  input.addEventListener('input', () => {
    const typed = input.value.trim();
    const name = fold(typed);
    const alike = name ? offered().filter((entry) => entry.name === name) : [];
    const named = alike.length > 1 ? alike.filter(({ option }) => option.text === typed) : alike;
    unmatched.value = typed + UNFINISHED;
    if (!typed) select.selectedIndex = 0;
    else (named.length === 1 ? named[0].option : unmatched).selected = true;
    // A browser that fills in an address types here too.
    if (document.activeElement === input) open(typed);
  });
  input.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (step) {
      event.preventDefault();
      if (popup.hidden) reopen();
      if (!event.altKey)
        activate(active < 0 && step < 0 ? shown.length - 1 : (active + step + shown.length) % shown.length);
    } else if (event.key === 'Escape') {
      close();
    } else if (event.key === 'Enter' && !popup.hidden) {
      const index = unmatched.selected && shown.length === 1 ? 0 : active;
      if (index < 0) return;
      event.preventDefault();
      choose(index);
    } else if (event.key === 'Tab' && active >= 0) {
      choose(active);
    }
  });
  input.addEventListener('click', () => (popup.hidden ? reopen() : close()));
  input.addEventListener('blur', close);
  // Keeps the focus in the box.
  popup.addEventListener('mousedown', (event) => event.preventDefault());
  list.addEventListener('click', ({ target }) => {
    const index = [...list.children].indexOf(target.closest('[role=option]'));
    if (index >= 0) choose(index);
  });
  // A browser restores the list, not the box, when it goes back to the page.
  addEventListener('pageshow', () => document.activeElement !== input && showAnswer());
  // Another script may choose from the list, or withdraw the option that was chosen.
  select.parentElement.addEventListener('input', ({ target }) => target !== input && showAnswer());
  showAnswer();
}
