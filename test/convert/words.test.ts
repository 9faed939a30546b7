import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromTheirMarkdown, toMarkdown } from '../../src/convert/words/markdown.ts';
import { parseMarkdown } from '../../src/wizard/markdown/parse.ts';
import { toParagraphs } from '../../src/wizard/markdown/write-text.ts';
import { startApp } from '../support/app.ts';
import { ask, converted, defra, list, page, say } from './forms.ts';

const markdown = (html) => toMarkdown(html, { address: (href) => href, lose: assert.fail });

const HTML = [
  ['<p>One\n two</p><p>Three&nbsp;&amp; four', 'One two\n\nThree & four'],
  ['One\n\nTwo', 'One\n\nTwo'],
  ['a<br>b<br><br>c</br></br>d', 'a\\\nb\n\nc\n\nd'],
  ['<h1>A</h1><h3>B</h3><label class="govuk-label--m">C</label>', '## A\n\n### B\n\n### C'],
  ['<p>Bring:<ul><li>a<li>b<ol><li>c</li></ol></li></ul></p>After', 'Bring:\n\n- a\n- b\n  1. c\n\nAfter'],
  ['<b>Note: </b>go <strong>now.</strong>Or <em>not</em>', '**Note:** go **now.** Or *not*'],
  ['<a href="https://example.org/a (1)" target="_blank"> [map] </a>', '[\\[map\\]](https://example.org/a%20%281%29)'],
  ['<a class="govuk-button" href="next">Start <svg><path/></svg></a>', ''],
  ['<p class="govuk-inset-text">Mind</p>', '> Mind'],
  [
    '<div class="govuk-warning-text"><span class="govuk-warning-text__icon">!</span><strong class="govuk-warning-text__text"><span class="govuk-visually-hidden">Warning</span>Hot</strong></div>',
    '> [!WARNING]\n> Hot',
  ],
  [
    '<details><summary><span>Why</span></summary><div><p>A</p><p>B</p></div></details>',
    '> [!DETAILS] Why\n> A\n>\n> B',
  ],
  ['<table><tr><th>A</th><th>B</th></tr><tr><td>1|2</td></tr></table>', '| A | B |\n| --- | --- |\n| 1\\|2 |  |'],
  ['<dl><dt>Term</dt><dd>Meaning</dd></dl>', '**Term**\n\nMeaning'],
  ['m<sup>2</sup><!-- draft --><span class="govuk-!-display-none">Hidden</span>', 'm²'],
];

for (const [html, expected] of HTML) test(`HTML: ${html}`, () => assert.equal(markdown(html), expected));

test('bare addresses in Markdown stay links, and none claims to open a new tab', () => {
  assert.equal(
    fromTheirMarkdown(
      'See https://example.org/a.\r\nOr [this (opens in new tab)](https://example.org), or ask a@example.org.',
    ),
    'See <https://example.org/a>.\nOr [this](https://example.org), or ask <a@example.org>.',
  );
  assert.equal(markdown('<a href="/a">Map (opens in a new tab)</a>'), '[Map](/a)');
});

test('text that looks like Markdown stays text', () => {
  for (const text of [
    '1. a',
    '- a',
    '# a',
    '> a',
    '*a* _b_ `c`',
    'a_b_c',
    '[a](b)',
    '\\*',
    '&amp;',
    '<https://a.b>',
    '---',
    '2 < 3',
  ]) {
    const { nodes } = parseMarkdown(markdown(text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')), 'blocks');
    assert.deepEqual([nodes[0].type, toParagraphs(nodes, {})], ['paragraph', [text]]);
  }
});

test('templates show the same words for the same answers', async (t) => {
  const rate = `{% assign kind = 'size' | answer %}{% if kind == "Large" %}{% assign rate = 80 %}{% else %}{% assign rate = 40 %}{% endif %}`;
  const total = `{{ cows | plus: 1 | times: rate | formatCurrency: 'en-GB', 'GBP', 0 }}`;
  const components = [
    say(`${rate}<p>${total} for {{ kind }} ({{ size }})</p>`),
    say(
      '<p>Always</p>{% if cows > 10 %}<p><b>Many</b></p>{% elsif cows == 1 %}<p>One</p>{% endif %}{% unless cows > 10 %}<p>Few</p>{% endunless %}',
    ),
  ];
  const sizes = list('sizes', [
    { text: 'Large', value: 'l' },
    { text: 'Small', value: 's' },
  ]);
  const title = '{% if cows > 10 %}A herd{% else %}Some cows{% endif %}';
  const form = defra(
    [
      page('/a', [ask('Number', 'cows'), ask('Radios', 'size', { list: 'sizes' })], []),
      page('/b', components, [], { title }),
    ],
    { lists: [sizes] },
  );
  const { wizard, losses } = converted(form);
  assert.deepEqual([losses, wizard.warnings], [[], []]);

  const app = await startApp(t, { wizards: [wizard] });
  for (const [answers, words] of [
    [{ cows: 19, size: 'l' }, /A herd £1,600 for Large \(l\) Always Many Continue/],
    [{ cows: 1, size: 's' }, /Some cows £80 for Small \(s\) Always One Few Continue/],
  ])
    assert.match((await (await app.visit()).fill(answers)).text, words);
});
