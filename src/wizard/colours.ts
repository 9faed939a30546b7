// Derives the colours of the light and the dark scheme from one accent, with the contrast that WCAG AA asks for.

type Colour = readonly number[];

const parse = (hex: string): Colour => {
  const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
  return [1, 3, 5].map((start) => Number.parseInt(digits.slice(start, start + 2), 16));
};
const toHex = (colour: Colour): string => `#${colour.map((part) => part.toString(16).padStart(2, '0')).join('')}`;

const BLACK = parse('#000');
const WHITE = parse('#fff');

/** The colours of `sequencer.css` that stay: the surface, and of those behind links, the one with the least contrast. */
const SCHEMES = {
  light: { surface: WHITE, hardest: parse('#f3f2ee'), towards: BLACK, contrast: 4.5, tint: 0.09 },
  // A colour that only just passes looks muddy on a dark page.
  dark: { surface: parse('#1a2123'), hardest: parse('#322a17'), towards: WHITE, contrast: 6, tint: 0.13 },
};

function mix(colour: Colour, other: Colour, share: number): Colour {
  return colour.map((part, index) => Math.round(part + ((other[index] ?? 0) - part) * share));
}

function luminance(colour: Colour): number {
  const [red = 0, green = 0, blue = 0] = colour
    .map((part) => part / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrastOf(one: Colour, other: Colour): number {
  const both = [one, other].map((colour) => luminance(colour) + 0.05);
  return Math.max(...both) / Math.min(...both);
}

function variablesFor(given: Colour, scheme: keyof typeof SCHEMES): string {
  const { surface, hardest, towards, contrast, tint: share } = SCHEMES[scheme];
  const tintOf = (colour: Colour): Colour => mix(surface, colour, share);
  const isReadable = (colour: Colour): boolean =>
    [hardest, tintOf(colour)].every((background) => contrastOf(colour, background) >= contrast);
  const shades = Array.from({ length: 100 }, (_, percent) => mix(given, towards, percent / 100));
  const accent = shades.find(isReadable) ?? towards;
  const onAccent = scheme === 'light' ? WHITE : mix(accent, BLACK, 0.88);
  return `--accent: ${toHex(accent)}; --on-accent: ${toHex(onAccent)}; --tint: ${toHex(tintOf(accent))};`;
}

/** `accent` is `#rgb` or `#rrggbb`. Each scheme takes the nearest shade of it that can be read as text. */
export function accentStylesheet(accent: string): string {
  const [light, dark] = [variablesFor(parse(accent), 'light'), variablesFor(parse(accent), 'dark')];
  return `:root { ${light} }\n@media screen and (prefers-color-scheme: dark) {\n  :root { ${dark} }\n}\n`;
}
