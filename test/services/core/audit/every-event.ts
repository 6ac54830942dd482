/** Goes on from `tellHistory` until the log holds an event of every type of format 1. */
import { createKey, revokeKey } from '../../../../services/core/access/keys';
import { dismiss } from '../../../../services/core/ledger/suspense';
import { listSuspense } from '../../../../services/core/reports/suspense';
import { crashingLedger } from '../../../support/faulty-store';
import { all, command } from '../../../support/ledger';
import { PINS, call, rerate } from './history';

/** Enough records that correcting them all takes several appends. */
export const manyCalls = (account: string, at: string, count = 2_500) =>
  Array.from({ length: count }, (_, n) => call(account, `${n}`.padEnd(120, '-'), at, 30));

export async function tellTheRest(db: string) {
  const books = await crashingLedger(db);
  const { given, answers, ledger } = books;
  const on = (account: string, type: string, fields = {}, at = '2006-07-10') =>
    command(type, at, { account, ...fields });
  const open = (account: string, plan: string, fields = {}) =>
    on(account, 'open-account', { plan, distributor: 'dp-1', ...fields });
  const vouchers = [{ voucher: 'iridium-russia-250', price: '100' }];
  await given(
    open('spare', 'bgan-prepay-12m'),
    on('spare', 'request-activation'),
    on('spare', 'activate', { initialBalance: '9000' }),
    on('spare', 'close-period'),
    ['suspend', 'resume', 'deactivate'].map((type) => on('camp', type)),
    on('van', 'remove-option', { option: 'static-ip' }),
    on('pool', 'add-capacity', { pack: 'softbank-10gb' }),
    on('pool', 'cancel-pack', { resource: 'main' }),
    on('phone', 'convert-account', { plan: 'iridium-russia', vouchers }),
    on('phone', 'restore-number', { fee: '500' }, '2008-01-01'),
  );
  await rerate(books, 'bgan-geo', (terms) => (terms.activationFee = '1'));

  await answers(
    call('nobody', 'stream', '2006-07-11', 30, { service: 'streaming', tier: '32', destination: undefined }),
  );
  await given(open('nobody', 'bgan-prepay-4m'), on('nobody', 'activate'));
  const waiting = (await all(listSuspense(ledger))).map(({ item }) => item);
  await ledger.exclusively((writer) => dismiss(writer, waiting, 'never sold', 'test'));

  const register = (id: string) =>
    command('register-pins', '2006-07-10', {
      id,
      distributor: 'dp-1',
      amount: 200,
      currency: 'USD',
      pins: ['42424242'],
    });
  books.crashBefore(({ stream }) => stream === 'distributor-dp-1');
  await expect(books.send(register('lost'))).rejects.toThrow('crash');
  await given(register('batch-2'), command('void-pins', '2006-07-10', { distributor: 'dp-1', batch: 'batch-2' }));
  books.crashBefore(({ stream }) => stream === 'account-nobody');
  await expect(books.send(on('nobody', 'top-up', { pin: PINS[2] }))).rejects.toThrow('crash');
  await given(on('ship', 'top-up', { pin: PINS[2] }));

  await given(manyCalls('spare', '2006-07-12', 1_200));
  await rerate(books, 'bgan-prepay-12m', (terms) => (terms.rating.voice.rates.fixed = '1.11'));
  const { key } = (await createKey(
    ledger,
    { role: 'distributor', distributor: 'dp-1', name: 'portal' },
    'test',
  )) as any;
  await revokeKey(ledger, key, 'test');
  await books.close();
}
