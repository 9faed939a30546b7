import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { startApp } from '../support/app.ts';

function quote(ctx, draft) {
  if (ctx.method !== 'POST') {
    ctx.body = `<h1>Price</h1><form method="post" action="${draft.action}"><input type="hidden" name="_csrf" value="${draft.csrf}"><button>Accept</button></form>`;
    return;
  }
  draft.set('price', draft.get('value') / 100);
  draft.next();
}

const insurance = (price) =>
  defineWizard({
    name: 'insurance',
    title: 'Insurance',
    steps: [
      {
        id: 'item',
        title: 'Item',
        fields: { what: { type: 'text', label: 'What' }, value: { type: 'number', label: 'Value' } },
      },
      { id: 'price', title: 'Price', handler: quote, ...price },
    ],
  });

async function atReview(t, price) {
  const app = await startApp(t, { wizards: [insurance(price)] });
  return { app, visitor: await app.visit({ what: 'Cello', value: 1000 }, {}) };
}

test('a handler is asked again when what it depends on changes, and its old values do not count meanwhile', async (t) => {
  const { app, visitor } = await atReview(t, { dependsOn: ['value'] });
  await visitor.click('Change Item');
  assert.equal((await visitor.fill({ value: 9000 })).title, 'Price');
  assert.equal((await visitor.newTab().open('review')).title, 'Price');
  assert.deepEqual(await app.answers(), { what: 'Cello', value: 9000 });
  assert.equal((await visitor.fill()).path, '/insurance/review');
  await visitor.click('Submit');
  assert.deepEqual(await app.answers(), { what: 'Cello', value: 9000, price: 90 });
});

test('a change to any other answer does not ask it again, and a change by hand does', async (t) => {
  const { app, visitor } = await atReview(t, { dependsOn: 'value' });
  await visitor.click('Change Item');
  assert.equal((await visitor.fill({ what: 'Viola' })).path, '/insurance/review');
  app.edit(await app.latest(), (xml) => xml.replace('>1000<', '>2000<'));
  assert.equal((await visitor.click('Submit')).title, 'Price');
});

test('only a draft that notes such a dependency is written in format 2', async (t) => {
  assert.match(await (await atReview(t, { dependsOn: 'value' })).app.xml(), /format="2".*<basis step="price">/s);
  assert.match(await (await atReview(t, {})).app.xml(), /format="1"/);
});

test('a misspelt dependency is a mistake, as is one without a handler', () => {
  assert.throws(() => insurance({ dependsOn: ['valeu'] }), /depends on "valeu".*Did you mean "value"/);
  assert.throws(() => insurance({ dependsOn: 'value', handler: undefined }), /for a step with a "handler"/);
});
