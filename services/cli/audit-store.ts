import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import type { Command } from 'commander';
import { LedgerError } from '../../infra/errors';
import { type Store, openStore } from '../../infra/store';
import { type Context, contextOf } from './context';

/** A signal would end the process without its exit handlers, which remove an audit's temporary files. */
export function exitOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM'] as const)
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
}

/**
 * Opens the store as it is, for the length of `work`. The ledger would first recover it, or refuse it. A mistyped folder
 * must not pass for an empty ledger, so it has to exist unless `mayBeNew`.
 */
export async function withStore(
  command: Command,
  work: (store: Store, context: Context) => Promise<void>,
  { mayBeNew = false } = {},
): Promise<void> {
  const context = contextOf(command);
  const { db } = context.address;
  if (!mayBeNew && !/[:=]/.test(db) && !existsSync(db))
    throw new LedgerError(`there is no ledger in ${db}: check --db`);
  exitOnSignals();
  const store = await openStore(context.address);
  try {
    await work(store, context);
  } finally {
    await Promise.all([store.log.close(), store.readDb.close()]);
  }
}
