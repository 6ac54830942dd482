#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { CommanderError } from 'commander';
import { LedgerError } from '../../infra/errors';
import { buildProgram } from './program';

const COULD_NOT_RUN = 2;

// On a machine with memory to spare, V8 lets a heap grow to four times what is alive in it.
setFlagsFromString('--heap-growing-percent=30');
// It would also take a batch's objects for long-lived ones, and make them where they are dearest to collect.
setFlagsFromString('--no-allocation-site-pretenuring');
// Young objects are then collected between batches, when few are alive, and not in the middle of one.
setFlagsFromString('--minor-gc-task-trigger=20');

// Each write hears of its own failure, and help that is piped into `head` needs to hear of none.
process.stdout.on('error', () => undefined);

function explain(error: unknown): string {
  if (error instanceof LedgerError || (error instanceof Error && error.name === 'UnreadableEventError')) return error.message;
  // A failed call to the system names its cause and its file. Anything else is a bug, and its stack helps.
  return error instanceof Error ? ('syscall' in error ? error.message : (error.stack ?? error.message)) : String(error);
}

buildProgram(process.argv.slice(2))
  .then((program) => program.parseAsync())
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) process.stderr.write(`airledger: ${explain(error)}\n`);
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : COULD_NOT_RUN;
  });
