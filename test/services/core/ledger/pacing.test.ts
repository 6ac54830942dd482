import { CommandQueue } from '../../../../services/core/access/command-queue';
import { verifyLedger } from '../../../../services/core/audit/verify';
import type { Result, Submission } from '../../../../services/core/ledger/job';
import { command, opening, testLedger } from '../../../support/ledger';

const voice = { service: 'voice', destination: 'fixed', seconds: 60 };
const reserve = (name: string) => [
  { input: command('reserve', '2006-06-05', { account: 'caller', reservation: name, ...voice }) },
];
const bulk = () =>
  Array.from({ length: 2_000 }, (_, n) => ({
    input: command('rate-usage', new Date(Date.UTC(2006, 5, 2, 0, n)).toISOString(), { account: 'bulk', ...voice }),
  }));

test.each(['a worker', 'an array'])('while gateways are asking, one waits for only a slice of %s', async (way) => {
  const { ledger, given, show } = await testLedger();
  await given(
    opening({ bulk: 'bgan-prepay-12m', caller: 'bgan-prepay-12m' }),
    ['bulk', 'caller'].map((account) => command('activate', '2006-06-01', { account, initialBalance: 5000 })),
  );
  const queue = new CommandQueue(ledger, Infinity);
  const send = (submissions: Submission[]): Promise<Result[]> =>
    way === 'a worker' ? ledger.apply(submissions, { sender: 'test' }) : queue.submit('key', submissions);
  await send(reserve('first'));

  const records = bulk();
  const loading = send(records);
  await queue.submit('key', reserve('second'));
  expect((await loading).map(({ id, status }) => [id, status])).toEqual(
    records.map(({ input }) => [input.id, 'accepted']),
  );
  const types = (await ledger.log.readAll(0, 5_000)).map(({ type }) => type);
  expect(
    types.slice(0, types.lastIndexOf('funds-reserved')).filter((type) => type === 'usage-rated').length,
  ).toBeLessThanOrEqual(450);
  expect(await show('bulk')).toMatchObject({ balance: '2900.00' });
  expect((await verifyLedger(ledger)).faults).toEqual([]);
});
