/** What every subcommand has: the store, the sender, and the form of its output. */
import { userInfo } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Instant, endOfDay, isDay, readInstant } from '../../domain/calendar';
import type { StoreAddress } from '../../infra/store';
import { Ledger, type LedgerOptions } from '../core/ledger/ledger';
import { Output } from './output';
import { ProgressBar } from './progress';

export interface Context {
  address: StoreAddress;
  out: Output;
  /** Recorded on the events that this call causes. */
  sender: string;
}

/** They belong to the program, so they may stand before or after any subcommand. */
export function addStoreOptions(program: Command): void {
  program
    .addOption(
      new Option('--db <place>', 'a folder for the embedded store, or a postgres:// or esdb:// URL')
        .env('AIRLEDGER_DB')
        .default('ledger-data'),
    )
    .addOption(
      new Option('--read-db <place>', 'where read models go, if not beside the log: a folder or a postgres:// URL').env(
        'AIRLEDGER_READ_DB',
      ),
    )
    .option('--json', 'print JSON Lines instead of a table');
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return `uid-${process.getuid?.()}`;
  }
}

export function contextOf(command: Command): Context {
  const { db, readDb, json = false } = command.optsWithGlobals<{ db: string; readDb?: string; json?: boolean }>();
  return { address: { db, readDb }, out: new Output(json), sender: `cli:${userName()}` };
}

/** Opens the ledger for the length of `work`, and leaves its read models current. */
export async function withLedger(
  command: Command,
  work: (ledger: Ledger, context: Context) => Promise<void>,
  options: LedgerOptions = {},
): Promise<void> {
  const context = contextOf(command);
  const bar = new ProgressBar('Building read models');
  const settings: LedgerOptions = {
    pinKey: process.env.AIRLEDGER_PIN_KEY,
    projectorThread: 'when-busy',
    progress: bar.update,
    ...options,
  };
  const ledger = await Ledger.open(context.address, settings).finally(() => bar.stop());
  try {
    await work(ledger, context);
  } catch (error) {
    await ledger.close().catch(() => undefined);
    throw error;
  }
  await ledger.close();
}

/** Something was refused, or a check failed: says so, and makes the exit status 1. */
export function fail(message?: string): void {
  if (message !== undefined) process.stderr.write(`airledger: ${message}\n`);
  process.exitCode = 1;
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText(
    'after',
    `\nExample${examples.length > 1 ? 's' : ''}:\n${examples.map((example) => `  airledger ${example}`).join('\n')}`,
  );
}

/** Reads an option such as `--as-of`. A day alone stands for its last millisecond in UTC. */
export function instantArgument(text: string): Instant {
  const at = isDay(text) ? endOfDay(text, 'UTC') - 1 : readInstant(text);
  if (typeof at === 'number') return at;
  throw new InvalidArgumentError(`It ${at.problem}.`);
}

export function withTimeOptions(command: Command): Command {
  return command
    .option(
      '--as-of <time>',
      'as things stood then: a time with an offset, or the end of a day in UTC',
      instantArgument,
    )
    .option('--known-at <time>', 'from only what the ledger had recorded by then', instantArgument);
}
