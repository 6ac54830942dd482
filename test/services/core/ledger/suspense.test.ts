import { dismiss, retry } from '../../../../services/core/ledger/suspense';
import { listSuspense } from '../../../../services/core/reports/suspense';
import { all, command, opening, testLedger } from '../../../support/ledger';

const sms = (fields: object) => command('rate-usage', '2006-07-01', { service: 'sms', ...fields });
const activate = () => command('activate', '2006-06-01', { account: 'sim' });

test('usage that came before its account or SIM goes through by itself', async () => {
  const { answers, given, show, ledger } = await testLedger();
  const early = [sms({ account: 'sim' }), sms({ sim: '901' }), sms({ sim: '902' })];
  expect(await answers(early, early)).toEqual([
    'unknown-account',
    'unknown-sim',
    'unknown-sim',
    'unknown-account',
    'unknown-sim',
    'unknown-sim',
  ]);
  expect(await all(listSuspense(ledger))).toHaveLength(3);

  await given(opening({ sim: 'bgan-prepay-4m' }));
  await given(
    activate(),
    command('attach-sim', '2006-06-02', { account: 'sim', sim: '901' }),
    command('attach-sim', '2006-07-02', { account: 'sim', sim: '902' }),
  );
  expect(await show('sim')).toMatchObject({ balance: '154.24', uncovered: '0.00' });
  expect(await all(listSuspense(ledger))).toMatchObject([{ sim: '902', code: 'unknown-sim' }]);
});

test('so does usage whose account is opened later in the same batch', async () => {
  const { send, show, ledger } = await testLedger();
  const [distributor, open] = opening({ sim: 'bgan-prepay-4m' });
  await send(distributor, sms({ account: 'sim' }), open, activate());
  expect(await show('sim')).toMatchObject({ balance: '154.62' });
  expect(await all(listSuspense(ledger))).toEqual([]);
});

test('a conflict leaves the list once the record has been amended, and not before', async () => {
  const { answers, given, ledger } = await testLedger();
  const version = (messages: number, amendment?: number) => sms({ id: 'm', account: 'sim', messages, amendment });
  await given(opening({ sim: 'bgan-prepay-4m' }), version(1));
  expect(await answers(version(2))).toEqual(['id-conflict']);
  expect(await all(listSuspense(ledger))).toMatchObject([{ record: { messages: 2 } }]);
  await given(version(2, 1));
  expect(await all(listSuspense(ledger))).toEqual([]);
  expect(await answers(version(3, 1))).toEqual(['id-conflict']);
  expect(await all(listSuspense(ledger))).toMatchObject([{ record: { messages: 3 } }]);
});

test('an item keeps its reason until it is dismissed, or sent again put right', async () => {
  const { given, send, ledger } = await testLedger();
  await given(opening({ sim: 'bgan-prepay-4m' }));
  await send(
    sms({ id: 'stream', account: 'sim', service: 'streaming', tier: '32', seconds: 60 }),
    sms({ id: 'typo', account: 'sim', messages: -1 }),
    command('suspend', '2006-07-01', { account: 'sim' }),
  );
  const items = (await all(listSuspense(ledger))).sort((a, b) => a.id!.localeCompare(b.id!));
  expect(items).toMatchObject([
    { id: 'stream', code: 'no-rate' },
    { id: 'typo', code: 'invalid-command', record: { messages: -1 } },
  ]);

  const names = items.map(({ item }) => item);
  expect((await ledger.exclusively((writer) => retry(writer, names, 'test'))).map(({ code }) => code)).toEqual([
    'no-rate',
    'invalid-command',
  ]);
  await ledger.exclusively((writer) => dismiss(writer, [names[0]], 'not ours', 'test'));
  await given(sms({ id: 'typo', account: 'sim' }));
  expect(await all(listSuspense(ledger))).toEqual([]);
  expect((await all(listSuspense(ledger, { all: true }))).map(({ status }) => status).sort()).toEqual([
    'cleared',
    'dismissed',
  ]);
});
