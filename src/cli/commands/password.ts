import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { hashPassword } from '../../access/password-hash.ts';
import { decode } from '../../common/decode.ts';
import { SequencerError } from '../../common/errors.ts';
import { countCharacters, normalise } from '../../common/text.ts';
import { print } from '../terminal.ts';

const SHORTEST = 8;

export function password(program: Command): void {
  program
    .command('password')
    .description('read a password from the terminal or stdin, and print its hash for "admin.staff"')
    .action(async () => {
      const given = normalise(process.stdin.isTTY ? await askTwice() : decode(await buffer(process.stdin)));
      if (given.includes('\n')) throw new SequencerError('A password must be one line.');
      if (countCharacters(given, SHORTEST) < SHORTEST)
        throw new SequencerError(`A password needs at least ${SHORTEST} characters.`);
      print(await hashPassword(given));
    });
}

async function askTwice(): Promise<string> {
  // The terminal echoes into this, so the password never shows.
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const { done, value } = await lines.next();
    process.stderr.write('\n');
    if (done) throw new SequencerError('No password was given.');
    return value;
  };
  try {
    const first = await ask('Password: ');
    if (first !== (await ask('Once more: '))) throw new SequencerError('The two passwords differ.');
    return first;
  } finally {
    terminal.close();
  }
}
