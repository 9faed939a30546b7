// Keeps computed answers, notes and options up to date as the person types. The server works them out.

const form = document.querySelector('form[data-step]');
let latest;
let timer;

async function refresh() {
  const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === 'string'));
  body.set('_action', 'preview');
  const request = fetch(form.getAttribute('action'), { method: 'POST', body, redirect: 'error' });
  latest = request;
  // If the server cannot be asked, the page stays as it is, and Continue still has the last word.
  const preview = await request.then((response) => response.json()).catch(() => undefined);
  if (request === latest) preview?.live.forEach(update);
}

const shownHtml = new Map();

function update({ name, text, html, options }) {
  const field = [...form.querySelectorAll('[data-field]')].find(({ dataset }) => dataset.field === name);
  const words = field?.querySelector('[data-words]');
  // A screen reader announces every change, so the same words are not set twice.
  if (words && text !== undefined && words.textContent !== text) words.textContent = text;
  if (words && html !== undefined && shownHtml.get(name) !== html) words.innerHTML = html;
  shownHtml.set(name, html);
  if (field && options) offer(field, new Set(['', ...options]));
}

function offer(field, values) {
  for (const option of field.querySelectorAll('option:not([data-unmatched]), [type=radio], [type=checkbox]')) {
    const isOffered = values.has(option.value);
    (option.closest('.choice') ?? option).hidden = !isOffered;
    option.disabled = !isOffered;
    if (isOffered || !(option.checked || option.selected)) continue;
    Object.assign(option, { checked: false, selected: false });
    option.closest('[data-field]').dispatchEvent(new Event('input', { bubbles: true }));
  }
}

form.addEventListener('input', () => {
  clearTimeout(timer);
  timer = setTimeout(refresh, 100);
});
addEventListener('pageshow', refresh);
