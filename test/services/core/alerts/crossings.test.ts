import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { READ_MODELS_FILE } from '../../../../infra/store';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { command } from '../../../support/ledger';
import { adjust, brief, call, distributor, on, prepaid, world } from './support';

const reserve = (account: string) =>
  on(account, 'reserve', { reservation: 'probe', service: 'voice', destination: 'fixed', seconds: 30 });
const units = (account: string, at?: string) => [
  on(account, 'open-account', { plan: 'bgan-units', distributor: 'dp-1' }, at),
  on(account, 'load-voucher', { vouchers: [{ voucher: 'bgan-50' }], paymentRef: `paid ${account}` }, at),
];

describe('with no server', () => {
  test('each call that crosses raises its alert, with the SIMs and the figures', async () => {
    const { run, raised } = world();
    const idle = on('spare', 'open-account', { plan: 'bgan-prepay-4m', distributor: 'dp-1' });
    await run([distributor('dp-1'), idle, prepaid('ship', '1'), on('ship', 'attach-sim', { sim: '8988' })]);
    expect(await raised()).toEqual([]);
    for (const each of [
      call('ship', 60),
      call('ship', 60),
      adjust('ship', '5'),
      on('ship', 'suspend'),
      on('ship', 'resume'),
    ])
      await run([each]);

    const alerts = await raised();
    expect(alerts.map(({ kind }) => kind)).toEqual([
      'balance-empty',
      'balance-restored',
      'service-barred',
      'service-restored',
    ]);
    expect(alerts[0]).toMatchObject({
      account: 'ship',
      distributor: 'dp-1',
      sims: ['8988'],
      figures: { balance: '0.00', uncovered: '0.05', unit: 'USD' },
    });
    expect(alerts[2].message).toBe('Service is barred: the account is suspended.');
  });

  test('a duplicate, a rebuild and lost read models raise nothing, and the log verifies', async () => {
    const { db, open, run, raised } = world();
    const story = [distributor('dp-1'), prepaid('ship', '1'), call('ship', 60), on('ship', 'suspend')];
    await run(story);
    const before = await raised();
    expect(brief(before)).toEqual(['ship balance-empty', 'ship service-barred']);

    await run(story);
    let books = await open();
    const end = await books.ledger.log.lastPosition();
    await books.ledger.rebuild();
    await books.news();
    await books.close();
    rmSync(join(db, READ_MODELS_FILE));
    books = await open();
    expect(await books.news()).toEqual(before);
    expect(await books.ledger.log.lastPosition()).toBe(end);
    expect((await verifyLedger(books.ledger)).faults).toEqual([]);
  });

  test('what a killed call left unannounced waits through a read, for the next call that writes', async () => {
    const { open, run, raised } = world();
    const killed = await open();
    await killed.given(distributor('dp-1'), prepaid('ship', '1'), call('ship', 60));
    expect(await raised()).toEqual([]);
    await run([prepaid('other', '5')]);
    expect(brief(await raised())).toEqual(['ship balance-empty']);
  });

  test('history raises only how it ends, and reworking it raises only what that changes', async () => {
    const { run, raised } = world();
    const days = Array.from({ length: 20 }, (_, n) => `2006-07-${10 + n}`);
    const cycles = days.map((day) => [adjust('ship', '1', day), call('ship', 60, day)]);
    await run([distributor('dp-1'), prepaid('ship', '1', '2006-07-01')], ...cycles, [call('ship', 600, '2006-07-30')]);
    await run([call('ship', 600, '2006-07-02')]);
    expect((await raised()).map(({ kind, at }) => [kind, at])).toEqual([['balance-empty', '2006-07-30T12:00:00.000Z']]);
  });

  test('a store from before alerts announces nothing of its past, and then each change', async () => {
    const { db, open } = world();
    copyFileSync(join(__dirname, '../../../fixtures/format-1/ledger.db'), join(db, 'ledger.db'));
    const books = await open();
    const end = await books.ledger.log.lastPosition();
    expect(await books.news()).toEqual([]);
    expect(await books.ledger.log.lastPosition()).toBeGreaterThan(end);

    const { account } = (await books.accounts()).find(
      ({ family, status }) => family === 'pool' && status === 'active',
    )!;
    await books.given(on(account, 'suspend'));
    expect(brief(await books.news())).toEqual([`${account} service-barred`]);
  });
});

describe('on a server', () => {
  test('a balance that the next request restores is not missed', async () => {
    const books = await world().open();
    books.ledger.alerts.watch();
    await books.given(distributor('dp-1'), prepaid('ship', '1'));
    for (const each of [call('ship', 60), adjust('ship', '1'), call('ship', 60)]) await books.given(each);
    expect(brief(await books.alerts())).toEqual(['ship balance-empty', 'ship balance-restored', 'ship balance-empty']);
  });

  test('large batches of history are not looked at one by one', async () => {
    const books = await world().open();
    books.ledger.alerts.watch();
    await books.given(distributor('dp-1'), prepaid('ship', '1', '2006-07-01'));
    for (const day of ['2006-07-02', '2006-07-04']) {
      await books.given(Array.from({ length: 150 }, () => call('ship', 60, day)));
      await books.given(Array.from({ length: 150 }, () => adjust('ship', '0.1', `${day}T18:00:00Z`)));
    }
    expect(await books.news()).toEqual([]);
  });

  test('two that look at once raise each alert once', async () => {
    const { open } = world();
    const [one, two] = [await open(), await open()];
    const names = Array.from({ length: 30 }, (_, n) => `sim-${n}`);
    await one.given(distributor('dp-1'), ...names.map((name) => prepaid(name, '1')));
    for (const type of ['suspend', 'resume']) {
      await two.given(names.map((name) => on(name, type)));
      await Promise.all([one.news(), two.news()]);
    }
    const expected = names.flatMap((name) => [`${name} service-barred`, `${name} service-restored`]);
    expect(brief(await one.alerts()).sort()).toEqual(expected.sort());
  });
});

describe('the latest word on service', () => {
  test('follows a rule that falls due with nothing sent, and is not repeated when the rule fires', async () => {
    const { open, moveTo } = world();
    const books = await open();
    await books.given(distributor('dp-1'), units('van'));
    const { validThrough } = (await books.show('van'))!;
    moveTo(`${validThrough}T23:59:00Z`);
    expect(await books.news()).toEqual([]);
    const end = new Date(Date.parse(validThrough as string) + 86_400_000).toISOString();
    moveTo(end);
    expect(await books.news()).toMatchObject([{ kind: 'service-barred', at: end, figures: { status: 'grace' } }]);
    await books.given(command('close-period', undefined));
    expect(brief(await books.news())).toEqual(['van balance-empty']);
  });

  test('waits for loaded history to rest, unless a reservation is refused first', async () => {
    const { open, moveTo } = world();
    const books = await open();
    await books.given(distributor('dp-1'), units('van', '2006-07-01'), units('bus', '2006-07-01'));
    expect(await books.news()).toEqual([]);
    expect(await books.answers(reserve('bus'))).toEqual(['barred']);
    expect(brief(await books.news())).toEqual(['bus service-barred']);
    await books.given(call('bus', 30, '2006-07-02'));
    moveTo('2026-03-10T12:06:00Z');
    expect(brief(await books.news())).toEqual(['van service-barred']);
  });

  test('waits for the instant of a command that is dated ahead', async () => {
    const { open, moveTo } = world();
    const books = await open();
    await books.given(distributor('dp-1'), prepaid('ship', '9'), on('ship', 'suspend', {}, '2026-03-10T15:00:30Z'));
    moveTo('2026-03-10T15:00:29Z');
    expect(await books.news()).toEqual([]);
    moveTo('2026-03-10T15:00:31Z');
    expect(brief(await books.news())).toEqual(['ship service-barred']);
  });

  test('bars an account whose opening is reversed, until it is opened and activated again', async () => {
    const books = await world().open();
    const [opening, activation] = prepaid('ship', '9');
    await books.given(distributor('dp-1'), opening, activation);
    await books.given(on('ship', 'reverse-command', { command: opening.id, reason: 'a typo', cascade: true }));
    expect(await books.news()).toMatchObject([{ kind: 'service-barred', figures: { status: 'reversed' } }]);
    await books.given(prepaid('ship', '9'));
    expect(brief(await books.news())).toEqual(['ship service-restored']);
  });

  test('agrees with reserve after any commands and any waits', async () => {
    const steps = {
      suspend: () => on('a', 'suspend'),
      resume: () => on('a', 'resume'),
      load: () => on('a', 'load-voucher', { vouchers: [{ voucher: 'bgan-50' }], paymentRef: 'paid' }),
      credit: () => adjust('a', '300'),
      use: () => call('a', 20_000),
      close: () => command('close-period', undefined),
    };
    const step = fc.tuple(fc.constantFrom(...Object.values(steps)), fc.constantFrom(0, 1, 40, 130));
    const holds = fc.asyncProperty(fc.boolean(), fc.array(step, { minLength: 8 }), async (isUnits, story) => {
      const { open, moveTo } = world();
      const books = await open();
      await books.given(distributor('dp-1'), isUnits ? units('a') : prepaid('a', '100'));
      for (const [next, days] of story) {
        await books.send(next());
        moveTo(new Date(books.ledger.now() + days * 86_400_000).toISOString());
        await books.news();
        const said = (await books.alerts()).map(({ kind }) => kind).filter((kind) => kind.startsWith('service'));
        expect(said).toEqual(said.map((_kind, index) => (index % 2 ? 'service-restored' : 'service-barred')));
        expect(said.length % 2 === 1).toBe((await books.answers(reserve('a')))[0] === 'barred');
      }
      await books.close();
    });
    await fc.assert(holds, { seed: 15, numRuns: 15, endOnFailure: true });
  }, 60_000);
});
