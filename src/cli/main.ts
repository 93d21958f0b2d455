#!/usr/bin/env node
import { Command } from 'commander';
import { InputError } from '../core/errors.js';
import { VERSION } from '../core/version.js';
import { COMMANDS } from './commands.js';
import { note } from './terminal.js';

// A reader such as `head` may stop early; that is no fault of ours.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(0);
});

const program = new Command('tailwatch')
  .description('A streaming monitor of bank risk: prices in, downgrades out.')
  .version(VERSION)
  .showHelpAfterError('(add --help for usage)');

// Loading only the command that was asked for keeps start-up short.
const asked = process.argv[2];
for (const load of Object.hasOwn(COMMANDS, asked) ? [COMMANDS[asked]] : Object.values(COMMANDS)) {
  (await load()).register(program);
}

try {
  await program.parseAsync();
} catch (error) {
  const isSystemRefusal = error instanceof Error && 'syscall' in error;
  if (!(error instanceof InputError) && !isSystemRefusal) throw error;
  note(`error: ${error.message}`);
  process.exitCode = 1;
}
