/** What the subcommands of the audit share. */
import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { constants } from 'node:os';
import type { Command } from 'commander';
import { LedgerError } from '../../infra/errors';
import { type Store, openStore } from '../../infra/store';
import type { ExportFile } from '../core/audit/export-file';
import { type Context, contextOf } from './context';
import type { ProgressBar } from './progress';

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** A signal would end the process without its exit handlers, which remove an audit's temporary files. */
export function exitOnSignals(): void {
  for (const signal of SIGNALS) process.once(signal, () => process.exit(128 + constants.signals[signal]));
}

/** A mistyped folder must not pass for an empty ledger. */
export function refuseMissingFolder(db: string): void {
  if (!/[:=]/.test(db) && !existsSync(db)) throw new LedgerError(`there is no ledger in ${db}: check --db`);
}

/**
 * Opens the store as it is, for the length of `work`. The ledger would first recover it, or refuse it. A folder has to
 * exist unless `mayBeNew`.
 */
export async function withStore(
  command: Command,
  work: (store: Store, context: Context) => Promise<void>,
  { mayBeNew = false, onSignal }: { mayBeNew?: boolean; onSignal?: () => void } = {},
): Promise<void> {
  const context = contextOf(command);
  if (!mayBeNew) refuseMissingFolder(context.address.db);
  if (onSignal) for (const signal of SIGNALS) process.once(signal, onSignal);
  else exitOnSignals();
  const store = await openStore(context.address);
  try {
    await work(store, context);
  } finally {
    await Promise.all([store.log.close(), store.readDb.close()]);
  }
}

/** A file may be gzipped. A pipe can be read only once, and is taken as it comes. */
export async function exportAt(path: string, bar: ProgressBar): Promise<ExportFile> {
  if (path === '-') return { name: 'standard input', chunks: process.stdin };
  const [{ rawChunks, unpackedChunks }, { unreadable }] = await Promise.all([
    import('../../infra/files/source.js'),
    import('../../infra/files/file-error.js'),
  ]);
  const found = await stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  const source = { name: path, path };
  const progress = (share: number): void => bar.update(share, 1, 'reading the file');
  return { name: path, chunks: found.isFile() ? unpackedChunks(source, Infinity, progress) : rawChunks(source) };
}
