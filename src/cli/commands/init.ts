import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join, relative, sep } from 'node:path';
import type { Command } from 'commander';
import { hasCode, SequencerError } from '../../common/errors.ts';
import { SLUG } from '../../wizard/shapes.ts';
import { print } from '../terminal.ts';

const starter = (name: string, schema: string): string => `# yaml-language-server: $schema=${schema}
name: ${JSON.stringify(name)}
title: Sign up
steps:
  - id: name
    title: What is your name?
    fields:
      fullname: { type: text, label: Full name, autocomplete: name }
  - id: contact
    title: How can we reach you, {{fullname}}?
    fields:
      channel: { type: radio, label: Contact me by, options: [Email, Phone] }
      email: { type: email, label: Email address, when: { field: channel, equals: Email } }
      phone: { type: tel, label: Phone number, when: { field: channel, equals: Phone } }
`;

export function init(program: Command): void {
  program
    .command('init')
    .description('write a starter definition')
    .argument('[path]', 'the YAML file to write, or a folder to put it in', 'signup.yaml')
    .action(async (path: string) => {
      if (/\.(json|[cm]?[jt]s)$/i.test(path))
        throw new SequencerError('The starter is YAML. Name a .yaml file or a folder.');
      const file = /\.ya?ml$/i.test(path) ? path : join(path, 'signup.yaml');
      const name = basename(file, extname(file))
        .replace(/[^\w-]+/g, '-')
        .replace(/^[_-]+/, '');
      const schema = relative(dirname(file), 'node_modules/koa-sequencer/schema/wizard.schema.json').replaceAll(
        sep,
        '/',
      );
      await mkdir(dirname(file), { recursive: true });
      await writeFile(file, starter(SLUG.test(name) && name !== 'admin' ? name : 'signup', schema), {
        flag: 'wx',
      }).catch((error) => {
        throw hasCode(error, 'EEXIST')
          ? new SequencerError(`${file} exists already, and was left as it is. Name another file.`)
          : error;
      });
      print(`Wrote ${file}. Try it with: npx koa-sequencer serve ${file}`);
    });
}
