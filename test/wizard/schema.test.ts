import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Ajv } from 'ajv';
import { parse } from 'yaml';
import { MEMBERSHIP, ROOT, TENANCY } from '../support/app.ts';

const shipped = JSON.parse(readFileSync(join(ROOT, 'schema/wizard.schema.json'), 'utf8'));
const accepts = new Ajv({ validateFormats: false, allowUnionTypes: true }).compile(shipped);

test('the JSON Schema is up to date ("npm run schema" writes it)', () => {
  const fresh = execFileSync(process.execPath, ['--import', 'tsx', 'scripts/wizard-schema.ts'], { cwd: ROOT });
  assert.deepEqual(JSON.parse(fresh), shipped);
});

test('it accepts the examples, and marks mistakes in them', () => {
  for (const file of [MEMBERSHIP, TENANCY]) assert.ok(accepts(parse(readFileSync(file, 'utf8'))), file);
  const tenancy = readFileSync(TENANCY, 'utf8');
  for (const [right, wrong] of [
    ['integer: true', 'maxLength: 3'],
    ['lt: 21', 'less: 21'],
    ['[Dog, Cat, Other]', 'Dog'],
    ['exit: true', 'exits: true'],
  ]) {
    assert.equal(accepts(parse(tenancy.replace(right, wrong))), false, wrong);
  }
});
