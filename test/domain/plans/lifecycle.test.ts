import { stringify } from 'yaml';
import { fingerprintOf } from '../../../domain/commands/fingerprint';
import { parsePlan } from '../../../infra/files/plan-file';
import { problemWithEvent } from '../../../services/core/audit/checks/commands';
import { verifyLedger } from '../../../services/core/audit/verify';
import { publishPlan } from '../../../services/core/ledger/plans';
import { opened, testServer } from '../../services/http/rig';
import { command } from '../../support/ledger';
import { shippedPlan } from '../../support/shipped-plan';

const retire = (plan: string) => command('retire-plan', undefined, { plan });
const withdraw = (plan: string, version: number) => command('withdraw-plan-version', undefined, { plan, version });

/** Today is 10 July 2006, at noon. */
async function catalog() {
  const books = await testServer();
  const publish = (plan: string, from: string, change: object) =>
    books.ledger.exclusively((writer) =>
      publishPlan(writer, { terms: { ...shippedPlan(plan), ...change }, from: Date.parse(from), by: 'test' }),
    );
  return { ...books, publish, faults: async () => (await verifyLedger(books.ledger)).faults };
}

function smsAt(rate: string, plan = 'bgan-prepay-4m') {
  const { rating } = shippedPlan(plan);
  return { rating: { ...rating, sms: { ...rating.sms, rates: { any: rate } } } };
}

test('no account opens on a retired plan or moves to it, and those on it carry on', async () => {
  const { given, answers, operator, distributor, faults } = await catalog();
  const first = opened('on-it', 'bgan-6m');
  await given(
    first,
    opened('other', 'bgan-3m'),
    opened('voucher', 'iridium-global', 'dp-1', { msisdn: '+79540000001' }),
  );
  expect((await distributor.send(retire('bgan-6m'))).status).toBe(403);
  expect((await operator.send(retire('bgan-6m'))).body).toMatchObject({ status: 'accepted' });
  await given(retire('iridium-russia'));
  const move = (more = {}) => command('change-plan', '2006-07-01', { account: 'other', plan: 'bgan-6m', ...more });
  const vouchers = [{ voucher: 'iridium-russia-600', price: 1 }];
  expect(
    await answers(
      opened('new', 'bgan-6m'),
      move(),
      move({ backdate: true, reason: 'keyed in late' }),
      command('convert-account', '2006-07-01', { account: 'voucher', plan: 'iridium-russia', vouchers }),
    ),
  ).toEqual(Array(4).fill('plan-retired'));
  expect(await answers(first, retire('bgan-6m'), retire('bgan-9m'))).toEqual([
    'duplicate',
    'wrong-status',
    'unknown-plan',
  ]);
  await given(opened('on-it', 'bgan-6m', 'dp-2', { replaces: first.id, reason: 'the wrong distributor' }));
  await given(command('activate', '2006-07-01', { account: 'on-it' }));
  expect(await operator.read('/v1/plans/bgan-6m')).toMatchObject({ retired: true, inForce: true });

  const reinstate = () => command('reinstate-plan', undefined, { plan: 'bgan-6m' });
  expect(await answers(reinstate(), reinstate(), opened('new', 'bgan-6m'), move())).toEqual([
    'accepted',
    'wrong-status',
    'accepted',
    'accepted',
  ]);
  expect(await faults()).toEqual([]);
});

test('a version can be withdrawn once, and only until it takes effect', async () => {
  const { publish, answers, operator, setNow } = await catalog();
  await publish('bgan-3m', '2006-08-01', { termMonths: 4 });
  await publish('bgan-3m', '2006-09-01', { termMonths: 5 });
  setNow('2006-08-01T00:00:00Z');
  const backdated = { ...withdraw('bgan-3m', 2), at: '2006-07-01T00:00:00Z' };
  expect(
    await answers(
      [1, 2, 4, 3, 3].map((version) => withdraw('bgan-3m', version)),
      backdated,
    ),
  ).toEqual(['backdated', 'backdated', 'unknown-plan', 'accepted', 'wrong-status', 'backdated']);
  setNow('2006-10-01');
  expect(await operator.read('/v1/plans/bgan-3m')).toMatchObject({ version: 2, terms: { termMonths: 4 } });
  expect(await operator.read('/v1/plans/bgan-3m?version=3')).toMatchObject({ withdrawn: true, inForce: false });
  expect(await publish('bgan-3m', '2006-11-01', { termMonths: 5 })).toMatchObject({ version: 4, status: 'published' });
});

test('accounts dated ahead are corrected when the version that they reached is withdrawn', async () => {
  const { publish, given, show, charges, history, faults } = await catalog();
  const tomorrow = '2006-07-11T06:00:00Z';
  await given(opened('ahead'), command('activate', '2006-06-01', { account: 'ahead', initialBalance: 10 }));
  await given(opened('units', 'bgan-units'));
  await publish('bgan-prepay-4m', '2006-07-11', smsAt('2'));
  await publish('bgan-units', '2006-07-11', { vouchers: { offer: { units: '70', months: 0, days: 9, price: '7' } } });
  await given(
    command('rate-usage', tomorrow, { account: 'ahead', service: 'sms' }),
    command('load-voucher', tomorrow, { account: 'units', vouchers: [{ voucher: 'offer' }], paymentRef: 'p' }),
  );
  expect(await show('ahead')).toMatchObject({ balance: '8.00' });

  await given(withdraw('bgan-prepay-4m', 2), withdraw('bgan-units', 2));
  expect(await show('ahead')).toMatchObject({ balance: '9.62' });
  expect((await history('ahead')).at(-1)).toMatchObject({
    cause: { kind: 'rerate' },
    correction: { now: { version: 1 } },
  });
  // What was accepted stays accepted, though only the withdrawn version had this voucher.
  expect(await show('units')).toMatchObject({ balance: '70.00' });
  expect(await charges()).toMatchObject({ 'units voucher 2006-07': '7.00' });
  expect(await faults()).toEqual([]);
});

test('verify faults the withdrawal of a version that had taken effect', async () => {
  const { publish, ledger } = await catalog();
  await publish('bgan-3m', '2006-08-01', { termMonths: 4 });
  const [sent, facts] = [withdraw('bgan-3m', 2), await ledger.facts()];
  const event = {
    stream: 'ledger-main',
    type: 'plan-version-withdrawn',
    command: sent,
    fingerprint: fingerprintOf(sent),
  };
  expect(problemWithEvent({ ...event, at: '2006-07-31T00:00:00.000Z' } as any, facts)).toBeUndefined();
  expect(problemWithEvent({ ...event, at: '2006-08-01T00:00:00.000Z' } as any, facts)).toContain('took effect at');
});

test('publishing warns of a later version that still stands, and of a step that costs nothing', async () => {
  const { publish, given } = await catalog();
  const codes = async (from: string, change: object) =>
    ((await publish('bgan-prepay-4m', from, change)) as any).warnings?.map(({ code }: any) => code);
  expect(await codes('2006-10-01', smsAt('0.5'))).toBeUndefined();
  expect(await publish('bgan-prepay-4m', '2006-08-01', smsAt('0.4'))).toMatchObject({
    warnings: [
      { code: 'version-overridden', message: expect.stringContaining('2006-10-01T00:00:00.000Z, when version 2') },
    ],
  });
  await given(withdraw('bgan-prepay-4m', 2));
  expect(await codes('2006-09-01', smsAt('0.004'))).toEqual(['step-rounds-away']);
  expect(await codes('2006-09-01', { rating: { ...smsAt('0.004').rating, places: 3 } })).toBeUndefined();
});

test.each([
  [{ currency: 'UDS' }, /line \d+: "currency"/],
  [{ minimum: '4.125' }, /line \d+: "minimum" must have at most 2 decimal places/],
  [{ rating: { minimumOn: 'every-record', places: 7 } }, /"rating.places" must be at most 6/],
])('a plan file with %j is refused', (change, message) => {
  expect(() => parsePlan(stringify({ ...shippedPlan('bgan-prepay-4m'), ...change }), 'plan.yaml')).toThrow(message);
});
