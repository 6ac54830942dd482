/** Runs the subcommand that the process was started with, and sets its exit status. */
import { CommanderError } from 'commander';
import { LedgerError } from '../../infra/errors';
import { buildProgram } from './program';

const COULD_NOT_RUN = 2;

// Each write hears of its own failure, and help that is piped into `head` needs to hear of none.
process.stdout.on('error', () => undefined);

/** A failed call to the system names its cause and its file. Any other error that is not ours is a bug, and its stack helps. */
function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // Known by its name, since its class would load the schema of every event.
  const isExplained = error instanceof LedgerError || error.name === 'UnreadableEventError' || 'syscall' in error;
  return isExplained ? error.message : (error.stack ?? error.message);
}

buildProgram(process.argv.slice(2))
  .then((program) => program.parseAsync())
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) process.stderr.write(`airledger: ${explain(error)}\n`);
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : COULD_NOT_RUN;
  });
