/** What every subcommand has: the store, the sender, and the form of its output. */
import { userInfo } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import { DAY_MS, type Instant, isDay, readInstant, startOfDay } from '../../domain/calendar';
import type { StoreAddress } from '../../infra/store';
import type { Result } from '../core/ledger/job';
import { Ledger, type LedgerOptions } from '../core/ledger/ledger';
import { problemWithHorizon } from '../core/reports/horizon';
import { Output, printable } from './output';
import { ProgressBar } from './progress';

export interface Context {
  address: StoreAddress;
  out: Output;
  /** Recorded on the events that this call causes. */
  sender: string;
  /** Set in a dry run. In JSON, results wait here to be printed with the preview. */
  dryRun?: { results: Result[] };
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

const takingDryRun = new WeakSet<Command>();

/** Adds `--dry-run`. When it is given, `withLedger` hands the work a sandbox, and then prints what would change. */
export function withDryRun(command: Command): Command {
  takingDryRun.add(command);
  return command.option('--dry-run', 'show the figures before and after, and record nothing');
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
    onDamage: (stream, problem) => context.out.note(printable(`airledger: ${stream} is set aside: ${problem}`)),
    ...options,
  };
  const ledger = await Ledger.open(context.address, settings).finally(() => bar.stop());
  try {
    if (takingDryRun.has(command) && command.getOptionValue('dryRun')) {
      const { rehearse } = await import('./dry-run.js');
      await rehearse(ledger, context.out, (sandbox, dryRun) => work(sandbox, { ...context, dryRun }));
    } else await work(ledger, context);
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
  const at = isDay(text) ? startOfDay(text, 'UTC') + DAY_MS - 1 : readInstant(text);
  if (typeof at === 'number') return at;
  throw new InvalidArgumentError(`It ${at.problem}.`);
}

/** Reads an option such as `--from`, where a day alone stands for its start. */
export const startArgument = (text: string): Instant => (isDay(text) ? startOfDay(text, 'UTC') : instantArgument(text));

/** For an option up to which the calendar is worked out. */
export function foreseeableArgument(text: string): Instant {
  const at = instantArgument(text);
  const problem = problemWithHorizon(at, Date.now());
  if (problem === undefined) return at;
  throw new InvalidArgumentError(`It ${problem}.`);
}

export function withTimeOptions(command: Command): Command {
  return command
    .option(
      '--as-of <time>',
      'as things stood then: a time with an offset, or the end of a day in UTC',
      foreseeableArgument,
    )
    .option('--known-at <time>', 'from only what the ledger had recorded by then', instantArgument);
}
