import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { testLedger } from '../../../support/ledger';
import { tellHistory } from './history';
import { copyOf } from './tampering';

/** Tells the history once for a test file. Each call of the result gives a fresh copy of its store. */
export function keptHistory() {
  let db: string;
  beforeAll(async () => {
    db = mkdtempSync(join(tmpdir(), 'airledger-test-'));
    await (await tellHistory(await testLedger({ db }))).close();
  });
  afterAll(() => rmSync(db, { recursive: true, force: true }));
  return () => copyOf(db);
}
