// Tells how many words or characters are left, counted as the server does. It never stops anyone typing.

const { lang } = document.documentElement;
const plurals = new Intl.PluralRules(lang);
const graphemes = Intl.Segmenter && new Intl.Segmenter();
const COUNTERS = {
  words: (text) => text.match(/\S+/g)?.length ?? 0,
  characters: (text) => [...(graphemes?.segment(text) ?? text)].length,
};
/** A screen reader hears the count once typing has paused for this many milliseconds. */
const PAUSE = 1000;

for (const limits of document.querySelectorAll('[data-counter]')) keepCount(limits);

function keepCount(limits) {
  const input = document.getElementById(limits.dataset.for);
  const rules = JSON.parse(limits.dataset.counter);
  const shown = Object.assign(document.createElement('p'), { ariaHidden: 'true' });
  const spoken = Object.assign(document.createElement('p'), { className: 'unseen', ariaLive: 'polite' });
  // The limits stay as the description of the input.
  limits.className = 'unseen';
  limits.after(shown, spoken);

  const show = () => {
    const { text = limits.textContent, isOver } = standing(input.value.trim(), rules);
    shown.textContent = text;
    shown.className = isOver ? 'counter error' : 'counter hint';
  };
  let timer;
  input.addEventListener('input', () => {
    show();
    clearTimeout(timer);
    timer = setTimeout(() => spoken.replaceChildren(shown.textContent), PAUSE);
  });
  addEventListener('pageshow', show);
  show();
}

/** Speaks of a limit that is broken, or else of the room that is left. */
function standing(text, rules) {
  const measured = rules.map((rule) => {
    const length = COUNTERS[rule.unit](text);
    return { ...rule, room: rule.side === 'max' ? rule.limit - length : length - rule.limit };
  });
  const broken = measured.findLast(({ room }) => room < 0);
  if (broken && text) return { text: say(broken.beyond, -broken.room), isOver: broken.side === 'max' };
  const [tightest] = measured.filter(({ within }) => within).sort((a, b) => a.room / a.limit - b.room / b.limit);
  return tightest && !broken ? { text: say(tightest.within, tightest.room) } : {};
}

function say(forms, count) {
  return (forms[plurals.select(count)] ?? forms.other).replace(/\{\{\s*count\s*\}\}/g, count.toLocaleString(lang));
}
