// Draws whatever page the API describes, and posts the answers back. It knows text and radio fields, and no one form.

const form = document.querySelector('form');
const trouble = document.querySelector('[role=alert]');

/** Children are added as nodes or as text, so an answer is never read as HTML. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

/** 200, 409 and 422 all bring a page. After anything else the form stays as it is, with what was typed. */
async function load(address, init) {
  const reply = await fetch(address, init)
    .then((response) => response.json())
    .catch(() => ({ message: 'The server could not be reached. Try again.' }));
  if (reply.page) draw(reply);
  const aboutPage = reply.errors?.filter(({ field }) => !field) ?? [];
  trouble.textContent = [reply, ...aboutPage].map(({ message }) => message ?? '').join(' ');
}

function post(page, body) {
  const headers = { 'Content-Type': 'application/json', 'X-CSRF-Token': page.csrf };
  return load(page.href, { method: 'POST', headers, body: JSON.stringify(body) });
}

function drawField({ name, type, label, optional, value, options, settings }, errors) {
  const error = errors.find(({ field }) => field === name);
  const words = [optional ? `${label} (optional)` : label, error && element('strong', {}, error.message)];
  const input = { name, ariaInvalid: error ? 'true' : null };
  if (options) {
    const radio = (option) => ({ ...input, type: 'radio', value: option.value, checked: option.value === value });
    const choices = options.map((option) => element('label', {}, element('input', radio(option)), option.label));
    return element('fieldset', {}, element('legend', {}, ...words), ...choices);
  }
  const text = { ...input, value: value ?? '', autocomplete: settings.autocomplete ?? 'on' };
  return element('label', {}, ...words, element(type === 'textarea' ? 'textarea' : 'input', text));
}

function drawAnswers({ groups }) {
  const rows = groups.flatMap(({ answers }) => answers);
  return element('dl', {}, ...rows.flatMap(({ label, text }) => [element('dt', {}, label), element('dd', {}, text)]));
}

function draw(page) {
  const answers = () => ({ ...Object.fromEntries(new FormData(form)), _revision: page.revision });
  const goBack = async () => {
    if (page.page === 'step') await post(page, { ...answers(), _action: 'save' });
    await load(page.back);
  };
  const heading = element('h1', { tabIndex: -1 }, page.title);
  const parts = [
    heading,
    ...page.paragraphs.map((text) => element('p', {}, text)),
    ...page.fields.map((field) => drawField(field, page.errors)),
    page.page === 'review' && drawAnswers(page),
    page.page === 'done'
      ? element('p', {}, `Your reference is ${page.reference}.`)
      : element('button', {}, page.page === 'review' ? 'Submit' : 'Continue'),
    page.back && element('button', { type: 'button', onclick: goBack }, 'Back'),
  ];
  form.replaceChildren(...parts.filter(Boolean));
  form.onsubmit = (event) => {
    event.preventDefault();
    post(page, page.page === 'review' ? { _shown: page.shown } : answers());
  };
  document.title = page.title;
  (form.querySelector('[aria-invalid]') ?? heading).focus();
}

await load('/feedback/_/api');
