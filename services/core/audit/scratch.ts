/** Temporary files, in which an audit keeps what would otherwise grow in memory. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { WriteAccess } from '../../../infra/read-db/read-db';
import { withThrowawayDb } from '../../../infra/sqlite/read-db';

export async function withScratchFolder<T>(work: (folder: string) => Promise<T>, parent = tmpdir()): Promise<T> {
  const folder = mkdtempSync(join(parent, 'airledger-audit-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  try {
    return await work(folder);
  } finally {
    process.off('exit', remove);
    remove();
  }
}

export function withScratchDb<T>(work: (db: WriteAccess) => Promise<T>, parent?: string): Promise<T> {
  return withScratchFolder((folder) => withThrowawayDb(join(folder, 'scratch.db'), work), parent);
}
