import fc from 'fast-check';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { cleanUp, command, opening, testLedger } from '../../../support/ledger';

const minute = (n: number) => new Date(Date.UTC(2006, 5, 2) + n * 60_000).toISOString();
const call = (account: string, n: number, seconds: number, id = `call-${n}`) =>
  command('rate-usage', minute(n), { id, account, service: 'voice', destination: 'fixed', seconds });

test('a late record that changes nothing reads none of the records after it', async () => {
  const { given, ledger, show } = await testLedger();
  await given(
    opening({ a: 'bgan-prepay-4m' }),
    command('activate', '2006-06-01', { account: 'a', initialBalance: 1000 }),
  );
  await given(Array.from({ length: 500 }, (_, n) => call('a', n + 1, 60)));
  await ledger.current();
  const reads = jest.spyOn(ledger.log, 'readEvents');
  await given(call('a', 0, 60));
  expect(reads).not.toHaveBeenCalled();
  await given(call('a', 0, 30_000, 'long'));
  expect(reads).toHaveBeenCalled();
  expect(await show('a')).toMatchObject({ balance: '0.00', uncovered: '51.05' });
  expect((await verifyLedger(ledger)).faults).toEqual([]);
});

test.each(['bgan-prepay-4m', 'bgan-units', 'bgan-6m'])(
  'on %s, records that run out of funds verify in any order',
  (plan) => {
    const start = {
      'bgan-prepay-4m': command('activate', '2006-06-01', { account: 'a', initialBalance: 42 }),
      'bgan-units': command('load-voucher', '2006-06-01', {
        account: 'a',
        vouchers: [{ voucher: 'bgan-50', count: 2 }],
        paymentRef: 'p',
      }),
      'bgan-6m': command('activate', '2006-06-29', { account: 'a' }),
    }[plan];
    const offset = plan === 'bgan-6m' ? 28 * 1440 : 0;
    const records = fc.array(fc.tuple(fc.nat(30), fc.constantFrom(0, 60, 300, 600, 1200), fc.boolean()), {
      minLength: 8,
      maxLength: 30,
    });
    const property = fc.asyncProperty(records, async (sent) => {
      const { given, ledger } = await testLedger();
      await given(opening({ a: plan }), start);
      let batch: unknown[] = [];
      for (const [index, [n, seconds, flush]] of sent.entries()) {
        batch.push(call('a', offset + n, seconds, `r${index}`));
        if (flush) [, batch] = [await given(batch), []];
      }
      await given(batch);
      expect((await verifyLedger(ledger)).faults).toEqual([]);
      await cleanUp();
    });
    return fc.assert(property, { seed: 20, numRuns: 15 });
  },
);
