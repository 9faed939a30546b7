import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import axe from 'axe-core';
import fc from 'fast-check';
import { accentStylesheet } from '../../src/wizard/colours.ts';
import { ROOT } from '../support/app.ts';

/** The colour variables of the light and of the dark scheme. */
const schemesIn = (css) =>
  css
    .match(/:root {.*?}/gs)
    .map((block) => Object.fromEntries([...block.matchAll(/--([\w-]+): (#\w+)/g)].map(([, ...pair]) => pair)));
const builtIn = schemesIn(readFileSync(join(ROOT, 'views/assets/sequencer.css'), 'utf8'));

const { Color, getContrast } = axe.commons.color;
const contrast = (...pair) => getContrast(...pair.map((hex) => new Color().parseString(hex)));

const TEXT_ON_BACKGROUND = [
  ...['page', 'surface', 'tint', 'warning-tint', 'danger-tint'].map((background) => ['accent', background]),
  ['on-accent', 'accent'],
  ['text', 'tint'],
  ['muted', 'tint'],
];

test('any accent gives text the contrast of WCAG AA, in light and dark', () => {
  const accents = fc.integer({ min: 0, max: 0xffffff }).map((rgb) => `#${rgb.toString(16).padStart(6, '0')}`);
  const property = fc.property(accents, (accent) => {
    for (const [index, derived] of schemesIn(accentStylesheet(accent)).entries()) {
      const colours = { ...builtIn[index], ...derived };
      for (const [text, background] of TEXT_ON_BACKGROUND)
        assert.ok(contrast(colours[text], colours[background]) >= 4.5, `${text} on ${background} in scheme ${index}`);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000, examples: [['#fff'], ['#000'], ['#FF0'], ['#00f'], ['#777']] });
});

test('an accent that is readable stays as it is', () => {
  assert.equal(schemesIn(accentStylesheet('#5b2a86'))[0].accent, '#5b2a86');
  assert.equal(schemesIn(accentStylesheet('#fd0'))[1].accent, '#ffdd00');
});
