import fc from 'fast-check';
import { Decimal } from '../../../domain/money';
import { command } from '../../support/ledger';
import { active, call, counted, opened, testServer, times, voice } from './rig';

// On these commitment accounts a call to a fixed line costs 1.05 a minute: at least 30 seconds, then steps of 15.
const reserve = (reservation: string, seconds: number, more = {}) =>
  command('reserve', undefined, { account: 'a', reservation, ...voice, seconds, ...more });
const release = (reservation: string) => command('release', undefined, { account: 'a', reservation });

async function withBalance(balance: string) {
  const rig = await testServer();
  await rig.given(active('a', balance));
  const funds = async (client = rig.operator) => {
    const { balance, available } = await client.read('/v1/accounts/a');
    return [balance, available];
  };
  return { ...rig, funds, ask: async (sent: object) => (await rig.producer.send(sent)).body };
}

test('thirty parallel reservations never grant more than the balance pays for', async () => {
  const { ask, funds, producer, operator } = await withBalance('10');
  const answers = await Promise.all(times(30, (index) => ask(reserve(`r${index}`, 120))));
  // Four whole calls hold 8.40, and the last 1.60 pays for 90 seconds, at 1.58.
  expect(counted(answers.map(({ granted, code }) => granted ?? code))).toEqual({
    120: 4,
    90: 1,
    'insufficient-funds': 25,
  });
  expect(await funds()).toEqual(['10.00', '0.02']);

  await Promise.all(
    answers.map(
      ({ granted }, index) => granted && producer.send(call('a', undefined, granted, { reservation: `r${index}` })),
    ),
  );
  expect(await operator.read('/v1/accounts/a')).toMatchObject({
    balance: '0.02',
    available: '0.02',
    uncovered: '0.00',
    holds: [],
  });
});

test('nor do two servers on one store', async () => {
  const first = await withBalance('10');
  const second = await testServer({ db: first.db });
  const answers = await Promise.all(
    times(30, (index) => (index % 2 ? first : second).producer.send(reserve(`r${index}`, 120))),
  );
  expect(answers.reduce((sum, { body }) => sum + (body.granted ?? 0), 0)).toBe(570);
});

test('the usage record is the only charge, whether it is less or more than was granted', async () => {
  const { ask, funds, charges } = await withBalance('10');
  expect(await ask(reserve('r', 240))).toMatchObject({ granted: 240, expiresAt: '2006-07-10T12:19:00.000Z' });
  expect(await funds()).toEqual(['10.00', '5.80']);
  await ask(call('a', undefined, 60, { reservation: 'r' }));
  expect(await funds()).toEqual(['8.95', '8.95']);
  await ask(reserve('s', 60));
  await ask(call('a', undefined, 120, { reservation: 's' }));
  expect(await funds()).toEqual(['6.85', '6.85']);
  expect((await charges())['a usage 2006-07']).toBe('3.15');
});

test('a reservation named again is extended in place of its hold, and a repeat hears the same grant', async () => {
  const { ask, funds, setNow } = await withBalance('4.20');
  const first = reserve('r', 120);
  const { expiresAt } = await ask(first);
  setNow('2006-07-10T12:01:30Z');
  expect(await ask(reserve('r', 600))).toMatchObject({ granted: 240, expiresAt: '2006-07-10T12:20:30.000Z' });
  expect(await ask(first)).toMatchObject({ status: 'duplicate', granted: 120, expiresAt });
  expect(await funds()).toEqual(['4.20', '0.00']);
});

test('a hold ends by release, or by itself, and usage that comes later is still charged', async () => {
  const { ask, funds, setNow } = await withBalance('4.20');
  await ask(reserve('r', 120));
  await ask(reserve('s', 120, { holdSeconds: 60 }));
  expect((await ask(release('r'))).status).toBe('accepted');
  expect((await ask(release('r'))).code).toBe('unknown-reservation');
  setNow('2006-07-10T12:00:59.999Z');
  expect(await funds()).toEqual(['4.20', '2.10']);
  setNow('2006-07-10T12:01:00Z');
  expect(await funds()).toEqual(['4.20', '4.20']);
  expect((await ask(release('s'))).code).toBe('unknown-reservation');
  await ask(call('a', '2006-07-10', 120, { reservation: 's' }));
  expect(await funds()).toEqual(['2.10', '2.10']);
});

test('holds survive a restart and a rebuild', async () => {
  const before = await withBalance('4.20');
  await before.ask(reserve('r', 180));
  await before.close();
  const { producer, operator, ledger } = await testServer({ db: before.db });
  await ledger.rebuild();
  expect(await before.funds(operator)).toEqual(['4.20', '1.05']);
  expect((await producer.send(reserve('s', 180))).body.granted).toBe(60);
});

test('usage that is dated after a reservation has been paid for first', async () => {
  const { ask, given } = await withBalance('4.20');
  await given(call('a', '2006-07-10T13:00:00Z', 180));
  expect((await ask(reserve('r', 600))).granted).toBe(60);
});

test('a reservation dated ahead does not end the holds of the present', async () => {
  const { ask, operator } = await withBalance('4.20');
  await ask(reserve('now', 120));
  expect((await operator.send({ ...reserve('later', 120), at: '2006-07-10T20:00:00Z' })).body.granted).toBe(120);
  expect((await ask(reserve('more', 120))).code).toBe('insufficient-funds');
});

test('status bars service, and a free call needs no funds', async () => {
  const { ask, given, setNow } = await withBalance('0');
  expect((await ask(reserve('r', 60))).code).toBe('insufficient-funds');
  expect((await ask(reserve('r', 60, { direction: 'in' }))).granted).toBe(60);
  await given(opened('idle'), active('held'), command('suspend', '2006-07-01', { account: 'held' }));
  for (const account of ['idle', 'held']) expect((await ask(reserve('r', 60, { account }))).code).toBe('barred');
  // No clock runs here: the reservation itself must see that the grace has ended.
  setNow('2006-11-02');
  expect((await ask(reserve('r', 60, { direction: 'in' }))).code).toBe('barred');
});

test('Iridium grants the longest call to each destination, by SIM', async () => {
  const { producer, given } = await testServer();
  await given(
    opened('phone', 'iridium-global', 'dp-1', { msisdn: '+79540000001' }),
    command('attach-sim', '2006-06-01', { account: 'phone', sim: '8988169' }),
    command('load-voucher', '2006-07-01', { account: 'phone', vouchers: [{ voucher: 'iridium-150', price: '100' }] }),
  );
  const longest = async (destination: string) =>
    (await producer.send(reserve('r', 86_400, { account: undefined, sim: '8988169', destination }))).body;
  expect(await longest('fixed')).toMatchObject({ granted: 9_000, account: 'phone' });
  expect((await longest('iridium')).granted).toBe(18_000);
  expect((await longest('thuraya')).granted).toBe(1_000);
});

test('an invoiced plan is granted all that it asks for', async () => {
  const { producer, given } = await testServer();
  await given(opened('a', 'bgan-3m'), command('activate', '2006-06-01', { account: 'a' }));
  expect((await producer.send(reserve('r', 80_000))).body.granted).toBe(80_000);
});

test('whatever is granted can be paid for, and one step more cannot', async () => {
  const { send, show } = await testServer();
  const wants = fc.oneof(
    fc.record({
      service: fc.constant('voice'),
      destination: fc.constantFrom('fixed', 'cellular', 'iridium'),
      seconds: fc.integer({ min: 1, max: 900 }),
    }),
    fc.record({ service: fc.constant('data'), bytes: fc.integer({ min: 1, max: 3_000_000 }) }),
    fc.record({ service: fc.constant('sms'), messages: fc.integer({ min: 1, max: 20 }) }),
  );
  const steps: any = { seconds: 15, bytes: 20_480, messages: 1 };
  let accounts = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 0, max: 3_000 }),
      fc.array(wants, { minLength: 1, maxLength: 8 }),
      async (cents, wanted: any[]) => {
        const account = `p-${++accounts}`;
        await send(active(account, new Decimal(cents).div(100).toFixed()));
        const grants = await send(
          wanted.map((want, index) => command('reserve', undefined, { account, reservation: `r${index}`, ...want })),
        );
        const fieldOf = (want: object) => Object.keys(steps).find((field) => field in want)!;
        const use = (index: number, more = 0, on = account) => {
          const field = fieldOf(wanted[index]);
          return command('rate-usage', undefined, {
            account: on,
            ...wanted[index],
            [field]: grants[index].granted! + more * steps[field],
          });
        };
        const granted = wanted.flatMap((_want, index) => (grants[index].granted ? index : []));
        await send(granted.map((index) => use(index)));
        expect((await show(account))?.uncovered).toBe('0.00');

        const cut = granted.find((index) => grants[index].granted! < wanted[index][fieldOf(wanted[index])]);
        if (cut === undefined) return;
        const twin = `${account}-twin`;
        await send(
          active(twin, new Decimal(cents).div(100).toFixed()),
          granted.map((index) => use(index, Number(index === cut), twin)),
        );
        expect((await show(twin))?.uncovered).not.toBe('0.00');
      },
    ),
    { seed: 6, numRuns: 60 },
  );
});
