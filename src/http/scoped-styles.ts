// Confines the built-in styles to an element with the class `sequencer`, for a form inside an app's own page.

/** `:where` adds no specificity, so the rules keep their order and an app's own still win over them. */
const SCOPE = ':where(.sequencer)';

/** The form is its own card. With `sequencer-light` it suits a page that has no dark scheme. */
export const SCOPE_RULES = `${SCOPE} { background: var(--surface); }\n:where(.sequencer-light) { color-scheme: light; }\n`;

/** Only for the package's own stylesheets, which have no nested rules, keyframes, or braces in strings. */
export function scoped(css: string): string {
  return css
    .replace(/\/\*.*?\*\//gs, '')
    .replace(/(?<=^|[{}])(\s*)([^\s{}@][^{}]*)\{/g, (_, space, list) => `${space}${scopedList(list)} {`)
    .replace(/(prefers-color-scheme: dark\)\s*\{\s*:where\(\.sequencer)/g, '$1:not(.sequencer-light)');
}

function scopedList(list: string): string {
  const isPage = (selector: string): boolean => selector === ':root' || selector === 'body';
  return selectorsIn(list)
    .map((selector) => (isPage(selector) ? SCOPE : `${SCOPE} ${selector}`))
    .join(', ');
}

/** A comma between brackets, as in `:is(th, td)`, parts nothing. */
function selectorsIn(list: string): string[] {
  const selectors: string[] = [];
  for (const part of list.split(',')) {
    const last = selectors.at(-1) ?? '';
    const isOpen = last.split('(').length > last.split(')').length;
    selectors.push(isOpen ? `${selectors.pop()},${part}` : part);
  }
  return selectors.map((selector) => selector.trim());
}
