// Every page works without this script. It reveals fields at once, and saves what is being typed.

const tab = claimTab();
const form = document.querySelector('form[data-step]');
if (form) {
  revealFields(form);
  saveAsTyped(form);
  form.addEventListener('formdata', dropEmptyFiles);
}
// A page that answered a POST, such as a conflict, would make Back ask to send that POST again.
addEventListener('submit', () => history.replaceState(history.state, '', location.href));
for (const button of document.querySelectorAll('[data-print]')) {
  button.hidden = false;
  button.addEventListener('click', () => print());
}

/**
 * An id that stays with this tab from page to page, so that its own changes are never a conflict. It is in storage only
 * between pages, because duplicating a tab copies the storage.
 */
function claimTab() {
  const key = 'sequencer-tab';
  const tab = { id: undefined };
  const take = () => {
    tab.id = sessionStorage.getItem(key) ?? tab.id ?? Math.random().toString(36).slice(2);
    sessionStorage.removeItem(key);
  };
  try {
    take();
    addEventListener('pageshow', take);
    addEventListener('pagehide', () => sessionStorage.setItem(key, tab.id));
  } catch {
    // Without storage, the id that the server drew into the page serves for this page alone.
  }
  return tab;
}

/** Marks the form with this tab and this moment, by which the server orders what the tab sends. */
function stamp(form) {
  // Not `form.elements` or `form.dataset`, which a field of that name would replace.
  const [_tab, _at] = ['_tab', '_at'].map((name) => form.querySelector(`[name=${name}]`));
  if (tab.id) _tab.value = tab.id;
  _at.value = Math.max(Date.now(), Number(_at.value) + 1);
}

/** A file input that is left empty sends a nameless file, which an app's own body parser may refuse. */
function dropEmptyFiles({ formData }) {
  for (const [name, value] of [...formData]) if (value instanceof File && !value.name) formData.delete(name);
}

function send(form, action) {
  const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === 'string'));
  body.set('_action', action);
  // A request that may outlive its page is limited to 64 KB.
  const keepalive = body.toString().length < 60_000;
  return fetch(form.getAttribute('action'), { method: 'POST', body, keepalive, redirect: 'error' });
}

function revealFields(form) {
  const fields = [...form.querySelectorAll('[data-when]')].map((element) => ({
    element,
    rule: JSON.parse(element.dataset.when),
  }));
  const asking = fields.filter(({ rule }) => rule === 'ask');
  let latest;

  const holds = (rule, data) => {
    if (rule.all) return rule.all.every((inner) => holds(inner, data));
    if (rule.any) return rule.any.some((inner) => holds(inner, data));
    if (rule.not) return !holds(rule.not, data);
    const ticked = data.getAll(rule.input).filter(Boolean);
    return ticked.length > 0 ? ticked.some((value) => rule.values.includes(value)) : rule.blank;
  };
  const decide = () => {
    const data = new FormData(form);
    for (const { element, rule } of fields) if (rule !== 'ask') element.hidden = !holds(rule, data);
  };
  const ask = async () => {
    const request = send(form, 'peek').then((response) => response.json());
    latest = request;
    // If the server cannot be asked, showing a field too many is the lesser harm.
    const names = await request.catch(() => undefined);
    if (request !== latest) return;
    for (const { element } of asking) element.hidden = names?.includes(element.dataset.field) === false;
  };

  for (const note of form.querySelectorAll('[data-without-script]')) note.remove();
  for (const { element } of asking) element.hidden = element.dataset.applies === 'false';
  decide();
  addEventListener('pageshow', decide);
  form.addEventListener('input', decide);
  if (asking.length > 0) form.addEventListener('input', debounce(ask, 100));
}

function saveAsTyped(form) {
  const status = form.querySelector('[data-saved]');
  let unsaved = false;
  let saving;

  const save = () => {
    if (!unsaved || !form.hasAttribute('data-autosave')) return saving;
    unsaved = false;
    stamp(form);
    const request = send(form, 'autosave')
      .then(
        ({ status }) => status,
        () => 0,
      )
      .then((code) => {
        if (saving !== request) return;
        saving = undefined;
        // 409 says that something newer has been saved, which sending again would not change.
        unsaved ||= code !== 204 && code !== 409;
        const text = code === 204 ? status.dataset.saved : status.dataset.failed;
        // A screen reader announces every change, so the same words are not set twice.
        if (status.textContent !== text) status.textContent = text;
      });
    saving = request;
    return request;
  };
  const saveSoon = debounce(save, 800, 5000);
  const briefly = (promise) => Promise.race([promise, new Promise((resolve) => setTimeout(resolve, 2000))]);

  form.addEventListener('input', ({ target }) => {
    if (target.type === 'file') return;
    unsaved = true;
    saveSoon();
  });
  document.addEventListener('visibilitychange', () => document.hidden && save());
  addEventListener('pagehide', save);
  addEventListener('online', save);

  form.addEventListener('submit', async (event) => {
    unsaved = false;
    stamp(form);
    if (!saving) return;
    // An autosave is on its way and should arrive first.
    event.preventDefault();
    await briefly(saving);
    saving = undefined;
    setTimeout(() => form.requestSubmit(event.submitter));
  });
  // The same page in another language must already find what was typed.
  for (const link of document.querySelectorAll('a[hreflang]')) {
    link.addEventListener('click', async (event) => {
      if (!unsaved && !saving) return;
      event.preventDefault();
      await briefly(save());
      location.assign(link.href);
    });
  }
}

/** Calls `action` once calls have paused for `pause` ms, and at the latest `longest` ms after the first of them. */
function debounce(action, pause, longest = Infinity) {
  let timer;
  let first;
  return () => {
    first ??= Date.now();
    clearTimeout(timer);
    timer = setTimeout(
      () => {
        first = undefined;
        action();
      },
      Math.min(pause, first + longest - Date.now()),
    );
  };
}
