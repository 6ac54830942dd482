#!/usr/bin/env node
import { CommanderError } from 'commander';
import { UnreadableEventError } from '../../domain/events/codec';
import { LedgerError } from '../../infra/errors';
import { buildProgram } from './program';

const COULD_NOT_RUN = 2;

function explain(error: unknown): string {
  if (error instanceof LedgerError || error instanceof UnreadableEventError) return error.message;
  // A failed call to the system names its cause and its file. Anything else is a bug, and its stack helps.
  return error instanceof Error ? ('syscall' in error ? error.message : (error.stack ?? error.message)) : String(error);
}

buildProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) process.stderr.write(`airledger: ${explain(error)}\n`);
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : COULD_NOT_RUN;
  });
