/** A search by status at an earlier time finds what working out every account finds. */
import { STATUSES } from '../../../../domain/timeline/state';
import { searchAccounts } from '../../../../services/core/reports/account-search';
import { listAccounts } from '../../../../services/core/reports/accounts';
import { type TestLedger, all, command, opening, testLedger } from '../../../support/ledger';
import { startPostgres } from '../../../support/postgres';

const NAMES = ['quiet', 'spent', 'late', 'undone', 'paused', 'gone', 'behind'];
const INSTANTS = [
  ...Array.from({ length: 11 }, (_, month) => Date.UTC(2006, month + 1) - 1),
  ...['01-10', '02-10', '03-10'].map((day) => Date.parse(`2006-${day}T12:00:00Z`)),
  Date.UTC(2006, 4, 10),
  Date.UTC(2006, 4, 11),
];
const use = (account: string, day: string, id = 'big') =>
  command('rate-usage', day, { id, account, service: 'sms', messages: id === 'big' ? 1000 : 1 });

async function compare({ ledger }: TestLedger) {
  const found: string[] = [];
  for (const asOf of INSTANTS) {
    const views = await all(listAccounts(ledger, { asOf }));
    for (const status of STATUSES) {
      const { rows } = await searchAccounts(ledger, { asOf, status }, { limit: 100 });
      expect(rows).toEqual(views.filter((view) => view.status === status));
      found.push(...rows.map(({ account }) => `${account} ${status} ${asOf}`));
    }
  }
  return found;
}

async function story(books: TestLedger) {
  const on = (account: string, type: string, day: string, fields = {}) => command(type, day, { account, ...fields });
  await books.given(
    opening(Object.fromEntries([...NAMES, 'never'].map((name) => [name, 'bgan-prepay-4m']))),
    NAMES.map((name) => on(name, 'activate', '2006-01-10', { initialBalance: '200' })),
    use('spent', '2006-02-10'),
    use('undone', '2006-02-10'),
    on('paused', 'suspend', '2006-02-10'),
    on('paused', 'resume', '2006-03-10', { id: 'resume' }),
    on('gone', 'suspend', '2006-02-10'),
    on('gone', 'deactivate', '2006-03-10', { id: 'end' }),
    NAMES.filter((name) => name !== 'behind').map((name) => use(name, '2006-10-10', 'last')),
  );
  const before = await compare(books);
  await books.given(
    use('late', '2006-01-20'),
    on('undone', 'reverse-usage', '2006-10-11', { usage: 'big', reason: 'wrong' }),
    on('paused', 'reverse-command', '2006-10-11', { command: 'resume', reason: 'wrong' }),
    on('gone', 'reverse-command', '2006-10-11', { command: 'end', reason: 'wrong' }),
    on('quiet', 'adjust-balance', '2006-04-01', { amount: '900', reason: 'missed', backdate: true }),
  );
  const after = await compare(books);
  expect(after).not.toEqual(before);
  expect(new Set([...before, ...after].map((line) => line.split(' ')[1]))).toEqual(new Set(STATUSES));
}

test('also after late usage and corrections', async () => story(await testLedger()));

test('and on PostgreSQL', async () => {
  const server = await startPostgres();
  try {
    const books = await testLedger({ db: await server.createDatabase() });
    await story(books).finally(books.close);
  } finally {
    await server.close();
  }
});
