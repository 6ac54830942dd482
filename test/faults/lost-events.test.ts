import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { LOG_FILE, READ_MODELS_FILE } from '../../infra/store';
import { rebuildReadModels } from '../../services/core/audit/rebuild';
import { copyOf, inLog, inReadModels, inStore } from '../services/core/audit/tampering';
import { command, tempFolder, testLedger } from '../support/ledger';
import { type Postgres, runSql, startPostgres } from '../support/postgres';
import { lostEventsSuite, twoAccounts } from './lost-events';

const removal = (stream: string, first: number, last: number) =>
  `DELETE FROM events WHERE stream = '${stream}' AND revision BETWEEN ${first} AND ${last}`;

describe('on SQLite', () => {
  lostEventsSuite(async () => {
    const db = tempFolder();
    return {
      address: { db },
      remove: async (...range) => void inLog(db, (log) => log.exec(removal(...range))),
      inReadModels: async (sql) => inReadModels(db, (models) => models.exec(sql)),
    };
  });

  test('a log that only ends earlier is rebuilt, and says how much it drops', async () => {
    const db = tempFolder();
    await twoAccounts({ db });
    const backup = copyOf(db);
    const books = await testLedger({ db });
    await books.given(
      ['a', 'b'].map((account) => command('adjust-balance', '2006-07-01', { account, amount: 1, reason: 'x' })),
    );
    await books.close();
    cpSync(join(backup, LOG_FILE), join(db, LOG_FILE));
    expect(await inStore(db, rebuildReadModels)).toMatchObject({ dropped: 2, accepted: [] });
    expect(await (await testLedger({ db })).show('a')).toMatchObject({ balance: '496.85' });
  });

  test('a damaged event that the projector has yet to read sets aside its account alone', async () => {
    const db = tempFolder();
    await twoAccounts({ db });
    const before = copyOf(db);
    const adjust = (account: string, at: string) => command('adjust-balance', at, { account, amount: 1, reason: 'x' });
    const first = await testLedger({ db });
    await first.given(adjust('a', '2006-07-01'), adjust('b', '2006-07-01'));
    await first.close();
    cpSync(join(before, READ_MODELS_FILE), join(db, READ_MODELS_FILE));
    inLog(db, (log) => log.exec(`UPDATE events SET data = 'x' WHERE stream = 'account-a' AND revision = 5`));

    const books = await testLedger({ db });
    expect(await books.answers(adjust('a', '2006-07-02'), adjust('b', '2006-07-02'))).toEqual([
      'account-damaged',
      'accepted',
    ]);
    expect(books.ledger.setAside()).toEqual(['account-a']);
    await books.given(command('close-period', '2007-07-01'));
    await expect(books.ledger.rebuild()).rejects.toThrow('stream "account-a" has lost event 5');
  });
});

describe('on PostgreSQL', () => {
  let server: Postgres;
  beforeAll(async () => void (server = await startPostgres()));
  afterAll(() => server.close());

  lostEventsSuite(async () => {
    const db = await server.createDatabase();
    return {
      address: { db },
      remove: async (...range) =>
        void (await runSql(db, `DROP TRIGGER events_are_permanent ON events; ${removal(...range)}`)),
      inReadModels: (sql) => runSql(db, `SET search_path = read_models; ${sql}`),
    };
  });
});
