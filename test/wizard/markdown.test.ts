import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { parse } from 'node-html-parser';
import { english } from '../../src/common/locale.ts';
import { defineWizard } from '../../src/index.ts';
import { parseMarkdown } from '../../src/wizard/markdown/parse.ts';
import { labelHtml, proseHtml, proseParagraphs } from '../../src/wizard/prose.ts';
import { ROOT } from '../support/app.ts';

const fields = { a: { type: 'textarea', label: 'A' }, b_c_d: { type: 'text', label: 'B' } };
const wizardWith = (markdown, text) =>
  defineWizard({
    name: 'form',
    title: 'Form',
    markdown,
    steps: [
      { id: 'one', title: 'One', fields },
      { id: 'two', title: 'Two', text },
    ],
  });
const wizard = wizardWith(true);
const wording = (answers = {}) => ({ wizard, locale: english, answers });
const html = (text, answers, base) =>
  proseHtml(text, wording(answers), base)
    .replace(/^<div class="prose">|<\/div>$/g, '')
    .replace(/(?<=>)\n|\n(?=<)/g, '');

for (const [source, expected] of [
  ['*a* **b** `<c>` c\nd\\\ne', '<p><em>a</em> <strong>b</strong> <code>&lt;c&gt;</code> c\nd<br>e</p>'],
  ['- a\n  - b\n\n3. c', '<ul><li>a<ul><li>b</li></ul></li></ul><ol start="3"><li>c</li></ol>'],
  ['# a\n#### b\n### c\n# d', '<h2>a</h2><h3>b</h3><h3>c</h3><h2>d</h2>'],
  ['### a\n\nb\n===', '<h2>a</h2><h2>b</h2>'],
  ['<script>*x*</script>', '<p>&lt;script&gt;<em>x</em>&lt;/script&gt;</p>'],
  ['&pound;5 &lt;b&gt; &#38;amp; AT&T \\*', '<p>£5 &lt;b&gt; &amp;amp; AT&amp;T *</p>'],
  ['~~a~~ www.example.org\n\n- [x] b', '<p>~~a~~ www.example.org</p><ul><li>[x] b</li></ul>'],
  ['> a', '<blockquote><p>a</p></blockquote>'],
  ['> [!warning] a\n> b', '<div class="warning"><strong class="warning-title">Warning</strong><p>a\nb</p></div>'],
  [
    '> [!DETAILS] *Why*\n> - [x]\n\n[x]: /x',
    '<details><summary><em>Why</em></summary><div><ul><li><a href="/x">x</a></li></ul></div></details>',
  ],
  [
    'a | b\n--|--:\n1 | 2',
    '<div class="table" tabindex="0"><table><thead><tr><th>a</th><th class="align-right">b</th></tr></thead><tbody><tr><td>1</td><td class="align-right">2</td></tr></tbody></table></div>',
  ],
  ['![A *map*](/map.png "It\'s")', '<p><img src="/map.png" alt="A map" title="It&#39;s"></p>'],
  ['<me@example.org>', '<p><a href="mailto:me@example.org">me@example.org</a></p>'],
  ['[a](</b c?d=%20&amp;e>)', '<p><a href="/b%20c?d=%20&amp;e">a</a></p>'],
]) {
  test(`Markdown: ${JSON.stringify(source)}`, () => assert.equal(html(source), expected));
}

test('a link leads only to the web, a mailbox, a telephone or a path', () => {
  for (const href of [
    'https://example.org',
    'HTTP://example.org/a',
    'mailto:a@example.org',
    'tel:+441',
    '/a:b',
    'a',
    '#a',
  ])
    assert.equal(html(`[x](${href})`), `<p><a href="${href}">x</a></p>`);
});

for (const source of [
  '[x](javascript:go)',
  '[x](java&#115;cript&colon;go)',
  '[x](< javascript:go>)',
  '[x](data:text/html,a)',
  '[x](ftp://example.org)',
  '[x](//example.org)',
  '[x]({{a}})',
  '[x](java{{a}})',
  '[x](https://{{a}}/)',
  '[x](https://example.org{{a}})',
  '[x](/{{a}}/example.org)',
  '[x](mailto:{{a}})',
  '![x](https://example.org/a.png)',
]) {
  test(`${source} is shown as its words, and start-up says so`, () => {
    assert.equal(html(source, { a: 'y' }), '<p>x</p>');
    assert.match(
      wizardWith(true, source).warnings.join(),
      /warning: the (link|image) ".*" is shown as its words alone/,
    );
  });
}

test('a box of an unknown kind is warned of', () => {
  assert.match(wizardWith(true, '> [!WARN] a').warnings[0], /\[!WARN\] is shown as it stands\. Write \[!WARNING\]/);
});

test('a quote reads as a word, and its answer keeps its lines', () => {
  assert.equal(html('**{{ a }}**s {{b_c_d}}', { a: '1\n\n2', b_c_d: '_' }), '<p><strong>1<br><br>2</strong>s _</p>');
});

test('no answer changes the elements of a text, or where its links lead', () => {
  const text = `# {{a}}\n{{a}} *b* [{{a}}](https://example.org/{{a}}?{{a}} "{{a}}") [c](/{{a}}) ![{{a}}](/i/{{a}}) \`{{a}}\`

{{a}} | d\n--|--\n{{a}} | e\n\n> [!DETAILS] {{a}}\n> - {{a}}\n\n    {{a}}`;
  const shapeOf = (page) =>
    page.querySelectorAll('*:not(br)').map(({ tagName, attributes }) => [tagName, Object.keys(attributes)]);
  const read = (a) => parse(html(text, { a }), { blockTextElements: {} });
  const signs = fc.constantFrom(
    ...'*_`[]()<>!#|\\/:@&"\'\n .',
    '{{a}}',
    '\ufdd00\ufdd1',
    '\ud800',
    'javascript:',
    '<b>',
  );
  fc.assert(
    fc.property(fc.string({ unit: signs }), (answer) => {
      const page = read(answer);
      assert.deepEqual(shapeOf(page), shapeOf(read('plain')));
      assert.equal(page.querySelector('h2').text, answer);
      const origins = page.querySelectorAll('a').map((a) => new URL(a.getAttribute('href'), 'http://here').origin);
      assert.deepEqual(origins, ['https://example.org', 'http://here']);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('as plain text, lists keep their bullets and links their addresses', () => {
  const text =
    '## Hi *{{a}}*\n\n1. [one](/1)\n   - b\n2. <a@example.org>\n\n> [!WARNING]\n> Mind\nit\n\nx | y\n-|-\n1 | 2';
  assert.deepEqual(proseParagraphs(text, wording({ a: '*' }), 'https://example.org/form/'), [
    'Hi *',
    '1. one (https://example.org/1)\n   - b\n2. a@example.org',
    'Warning: Mind it',
    'x | y\n1 | 2',
  ]);
  assert.equal(html('[a](b)', {}, 'https://example.org/form/'), '<p><a href="https://example.org/form/b">a</a></p>');
});

test('a label takes no blocks', () => assert.equal(labelHtml('1. # *a*', wording()), '1. # <em>a</em>'));

test('without the key, text is plain paragraphs', () => {
  const plain = { wizard: wizardWith(false), locale: english, answers: { a: '<\n\n>' } };
  assert.equal(proseHtml('*a*\n\n{{a}}', plain), '<p class="text">*a*</p><p class="text">&lt;\n\n&gt;</p>');
});

test('a text is parsed once', () => assert.equal(parseMarkdown('*a*', 'blocks'), parseMarkdown('*a*', 'blocks')));

test('the parser is loaded by the first wizard with Markdown', () => {
  const program = `
    import { createRequire } from 'node:module';
    import { defineWizard } from 'koa-sequencer';
    for (const markdown of [false, true]) {
      defineWizard({ name: 'form', title: 'Form', markdown, steps: [{ id: 'a', title: 'A', text: '*a*' }] });
      console.log(Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes('marked')));
    }`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  assert.equal(output, 'false\ntrue\n');
});
