/** Nothing is mounted, so two stand-ins fill the disk: the system's limit on a file's size, and SQLite's on its pages. */
import { join } from 'node:path';
import { jsonLines } from '../support/cli';
import { apply, expectStopped, expectWhole, messages, usedStore } from './store';

const input = jsonLines(messages(100, 2000));
const BALANCE_AFTER = '19202.00';

/** The shell counts in blocks of 512 bytes. */
const sizeLimit = (bytes: number) => ({ under: ['sh', '-c', `ulimit -f ${bytes / 512} && exec "$@"`, 'sh'] });
const pageLimit = (file: string) => ({
  env: { FULL_FILE: file, NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, 'page-limit.cjs'))}` },
});

test.each([
  ['as the store is opened', sizeLimit(0), /ledger\.db could not be read or written.*has space/, 0],
  ['in the middle of a commit', sizeLimit(256 * 1024), /ledger\.db could not be read or written.*has space/, 0],
  ['under the log', pageLimit('ledger.db'), /the disk that holds .*ledger\.db is full: free some space/, 0],
  ['under the read models', pageLimit('read-models.db'), /the disk that holds .*read-models\.db is full/, 2000],
])('a disk that is full %s keeps just what was acknowledged', async (_when, limit, message, acknowledged) => {
  const db = await usedStore();
  const full = await apply(db, input, limit);
  expectStopped(full, message);

  const again = await apply(db, input);
  const answered = full.json().map(({ id }) => id);
  const kept = again.json().flatMap(({ id, status }) => (status === 'duplicate' ? [id] : []));
  expect([again.status, kept]).toEqual([0, answered]);
  expect(kept.length).toBeGreaterThanOrEqual(acknowledged);
  await expectWhole(db, BALANCE_AFTER);
});
