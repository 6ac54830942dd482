/** A small ledger with every family in it, and with late usage, reversals, a rerate, PINs, SIMs and suspense. */
import { readShippedPlan } from '../../../../infra/shipped-plans';
import { publishPlan } from '../../../../services/core/ledger/plans';
import { type TestLedger, command, opening } from '../../../support/ledger';

export const PINS = ['1111222233334444', '5555666677778888', '9999000011112222'];
export const SIM = '8988212345678901234';
const MB = 1_048_576;

export const call = (account: string, id: string, at: string, seconds: number, fields = {}) =>
  command('rate-usage', at, { id, account, service: 'voice', destination: 'fixed', seconds, ...fields });
export const data = (account: string, id: string, at: string, megabytes: number, fields = {}) =>
  command('rate-usage', at, { id, account, service: 'data', bytes: megabytes * MB, ...fields });

const issue = (month: string, at: string) => command('issue-invoice', at, { distributor: 'dp-1', month });

export async function rerate({ ledger }: TestLedger, plan: string, change: (terms: any) => void, from?: string) {
  const terms = structuredClone(await readShippedPlan(plan));
  change(terms);
  const publication = { terms, from: from === undefined ? undefined : Date.parse(from), rerate: true, by: 'tariffs' };
  expect(await ledger.exclusively((writer) => publishPlan(writer, publication))).toMatchObject({ status: 'published' });
}

export async function tellHistory(books: TestLedger) {
  const { given, answers } = books;
  const on = (account: string, type: string, at: string, fields = {}) => command(type, at, { account, ...fields });
  await given(
    opening({
      ship: 'bgan-prepay-4m',
      phone: 'iridium-global',
      van: 'bgan-units',
      camp: 'bgan-12m',
      pool: 'data-pack',
    }),
    command('register-pins', '2006-01-03', {
      id: 'batch-1',
      distributor: 'dp-1',
      amount: 200,
      currency: 'USD',
      pins: PINS,
    }),
    on('ship', 'activate', '2006-02-01', { initialBalance: '500' }),
    on('ship', 'attach-sim', '2006-02-02', { sim: SIM }),
    call('ship', 'call-1', '2006-02-10', 95),
    call('ship', 'call-2', '2006-03-10', 600, { account: undefined, sim: SIM }),
    on('ship', 'reserve', '2006-03-11', { reservation: 'r1', service: 'sms' }),
    on('ship', 'release', '2006-03-11T12:01:00Z', { reservation: 'r1' }),
    on('ship', 'top-up', '2006-04-01', { id: 'top-1', pin: PINS[0] }),
    on('ship', 'top-up', '2006-04-02', { id: 'top-2', pin: PINS[1] }),
    on('ship', 'detach-sim', '2006-04-03', { sim: SIM }),
    on('ship', 'adjust-balance', '2006-04-04', { amount: '-1.50', reason: 'a credit taken back' }),

    on('phone', 'load-voucher', '2006-02-01', {
      id: 'load-1',
      vouchers: [{ voucher: 'iridium-150', count: 2, price: '9000' }],
    }),
    call('phone', 'long', '2006-02-05', 9_010, { destination: undefined, dialled: '+442079460000' }),
    on('van', 'load-voucher', '2006-02-01', { vouchers: [{ voucher: 'bgan-50' }], paymentRef: 'p-1', paid: '3000' }),
    on('van', 'add-option', '2006-02-02', { option: 'static-ip' }),
    data('van', 'too-much', '2006-02-06', 100),

    on('camp', 'activate', '2006-02-01'),
    data('camp', 'd-1', '2006-03-02', 4),
    data('camp', 'd-2', '2006-03-03', 6),
    data('camp', 'd-3', '2006-03-04', 30),
    on('camp', 'change-plan', '2006-03-08', { id: 'move', plan: 'bgan-geo' }),

    on('pool', 'buy-pack', '2006-02-10', { id: 'buy', pack: 'softbank-10gb', resource: 'main' }),
    data('pool', 'p-1', '2006-02-20', 9_000, { network: 'softbank' }),
  );
  await given(on('pool', 'attach-sim', '2006-04-05', { id: 'sim-moves', sim: SIM }));
  await given(command('close-period', '2006-07-01'));
  await given(command('set-exchange-rate', '2006-07-01', { from: 'USD', to: 'RUB', rate: '27' }));
  await given(['2006-02', '2006-03', '2006-05'].map((month) => issue(month, '2006-07-01')));
  await given(
    call('ship', 'late-1', '2006-05-20', 60),
    data('pool', 'p-late', '2006-02-21', 1, { network: 'softbank' }),
    call('phone', 'late-2', '2006-02-03', 120),
  );
  await given(on('ship', 'reverse-usage', '2006-07-02', { id: 'undo', usage: 'call-1', reason: 'a test call' }));
  await rerate(books, 'bgan-prepay-4m', (terms) => (terms.rating.voice.rates.fixed = '1.11'), '2006-03-01T00:00:00Z');
  expect(await answers(call('nobody', 'stray', '2006-03-01', 30))).toEqual(['unknown-account']);
  await given(command('set-exchange-rate', '2006-07-03', { from: 'USD', to: 'RUB', rate: '27.5' }));
  await given(issue('2006-06', '2006-07-03'));
  return books;
}
