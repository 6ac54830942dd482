import { readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { issuePins } from '../../../../services/core/ledger/issue-pins';
import { listPinBatches } from '../../../../services/core/reports/distributors';
import { crashingLedger } from '../../../support/faulty-store';
import { command, opening, testLedger } from '../../../support/ledger';

const PIN = '1234567890123456';
const register = (distributor: string, pins: string[], fields = {}) =>
  command('register-pins', '2006-01-02', { distributor, amount: '200', currency: 'USD', pins, ...fields });
const topUp = (account: string, pin = PIN) => command('top-up', '2006-06-02', { account, pin });
const attach = (account: string, at: string) => command('attach-sim', at, { account, sim: '8988 2110 01' });
const detach = (account: string, at: string) => command('detach-sim', at, { account, sim: '8988211001' });
const sms = (at: string) => command('rate-usage', at, { sim: '8988211001', service: 'sms' });

async function stocked(names = ['a', 'b'], options = {}) {
  const ledger = await testLedger(options);
  await ledger.given(
    opening({ ...Object.fromEntries(names.map((name) => [name, 'bgan-prepay-4m'])), year: 'bgan-prepay-12m' }),
    register('dp-1', [PIN], { id: 'first' }),
  );
  await ledger.given([...names, 'year'].map((account) => command('activate', '2006-06-01', { account })));
  return ledger;
}

describe('a PIN', () => {
  test('works once, for its own distributor, in the denominations of the plan', async () => {
    const { given, answers, send, ledger } = await stocked();
    await given(
      command('register-distributor', '2006-01-01', { distributor: 'dp-2', name: 'Second' }),
      register('dp-2', ['22222222']),
    );
    const [foreign, unknown] = await send(topUp('a', '22222222'), topUp('a', '33333333'));
    expect([foreign.code, foreign.message]).toEqual(['invalid-pin', unknown.message]);
    expect(
      await answers(
        topUp('year'),
        topUp('a', '1234 5678 9012 3456'),
        topUp('a'),
        topUp('b'),
        register('dp-2', ['44444444', PIN]),
      ),
    ).toEqual(['pin-not-allowed', 'accepted', 'pin-used', 'pin-used', 'pin-exists']);
    expect(await listPinBatches(ledger)).toMatchObject([
      { batch: 'first', spent: 1, unspent: 0 },
      { distributor: 'dp-2', count: 1, spent: 0 },
    ]);
  });

  test('of a void batch is worth nothing, and none is ever stored in clear', async () => {
    const { ledger, answers, db, close } = await stocked();
    const { id, pins } = await issuePins(
      ledger,
      { distributor: 'dp-1', amount: 230, currency: 'USD', count: 3 },
      'test',
    );
    const voiding = command('void-pins', undefined, { distributor: 'dp-1', batch: id });
    expect(
      await answers(topUp('a', pins[0]), voiding, topUp('a', pins[1]), { ...topUp('a', pins[2]), type: 'topup' }),
    ).toEqual(['accepted', 'accepted', 'invalid-pin', 'invalid-command']);
    expect((await listPinBatches(ledger))[1]).toMatchObject({
      amount: '230.00',
      count: 3,
      spent: 1,
      unspent: 0,
      status: 'void',
    });
    await close();
    const stored = readdirSync(db)
      .map((file) => readFileSync(join(db, file), 'latin1'))
      .join('');
    expect([PIN, ...pins].filter((pin) => stored.includes(pin))).toEqual([]);
  });

  test('gives one credit to ten ledgers that race for it', async () => {
    const names = [...'abcdefghij'];
    const { db, accounts } = await stocked(names);
    const racers = await Promise.all(names.map(() => testLedger({ db })));
    const answers = await Promise.all(racers.map((racer, index) => racer.answers(topUp(names[index]))));
    expect(answers.flat().sort()).toEqual(['accepted', ...Array(9).fill('pin-used')]);
    expect((await accounts()).filter(({ balance }) => balance === '355.00')).toHaveLength(1);
  });

  test.each([
    ['a', 'duplicate'],
    ['b', 'pin-used'],
  ])('claimed by a process that then crashed is spent once, by %s', async (account, repeated) => {
    const { db, answers } = await stocked();
    const crashing = await crashingLedger(db);
    const interrupted = topUp('a');
    crashing.crashBefore(({ stream }) => stream === 'account-a');
    await expect(crashing.send(interrupted)).rejects.toThrow('crash');
    expect(await answers(account === 'a' ? interrupted : topUp('b'))).toEqual(['accepted']);
    expect(await crashing.answers(interrupted)).toEqual([repeated]);
  });

  test('of a batch whose registration was cut short does not work, and can be registered again', async () => {
    const { db, answers } = await stocked();
    const crashing = await crashingLedger(db);
    crashing.crashBefore(({ stream }) => stream === 'distributor-dp-1');
    await expect(crashing.send(register('dp-1', ['55555555']))).rejects.toThrow('crash');
    expect(await answers(topUp('a', '55555555'), register('dp-1', ['55555555']), topUp('a', '55555555'))).toEqual([
      'invalid-pin',
      'accepted',
      'accepted',
    ]);
  });

  test('needs the key that the log names, and usage goes on without it', async () => {
    const { db } = await stocked();
    await expect((await testLedger({ db, pinKey: 'another' })).send(topUp('a'))).rejects.toThrow(
      /PIN key has id \w+, but/,
    );
    rmSync(join(db, 'pin.key'));
    const keyless = await testLedger({ db });
    await expect(keyless.send(topUp('a'))).rejects.toThrow(/PIN key with id \w+ is missing/);
    await keyless.given(command('rate-usage', '2006-06-02', { account: 'a', service: 'sms' }));
    expect(readdirSync(db)).not.toContain('pin.key');
  });
});

describe('a SIM', () => {
  test('names the account that had it at the instant of the record', async () => {
    const { send } = await stocked();
    const results = await send(
      attach('a', '2006-06-10'),
      attach('b', '2006-06-11'),
      sms('2006-06-12'),
      detach('a', '2006-06-12'),
      detach('a', '2006-06-20'),
      attach('b', '2006-06-19'),
      attach('b', '2006-06-20'),
      sms('2006-06-20'),
      sms('2006-06-19'),
      sms('2006-06-09'),
    );
    expect(results.map(({ code, account, status }) => code ?? account ?? status)).toEqual([
      'accepted',
      'sim-in-use',
      'a',
      'backdated',
      'accepted',
      'sim-in-use',
      'accepted',
      'b',
      'a',
      'unknown-sim',
    ]);
  });

  test('that another process has moved is found on its new account', async () => {
    const first = await stocked();
    await first.given(attach('a', '2006-06-10'), sms('2006-06-11'));
    await (await testLedger({ db: first.db })).given(detach('a', '2006-06-12'), attach('b', '2006-06-12'));
    expect(await first.send(sms('2006-06-13'))).toMatchObject([{ status: 'accepted', account: 'b' }]);
  });

  describe.each(['sim-8988211001', 'account-a'])('whose rival is held up at its append to %s', (heldAt) => {
    test.each([1, 2, 3, 4, 5])('goes to one account, if the rival goes on after our read %i', async (moment) => {
      const { db, ledger, answers } = await stocked();
      const rival = await testLedger({ db });
      const append = rival.ledger.log.append.bind(rival.ledger.log);
      let theirs: Promise<string[]> | undefined;
      const goOn = await new Promise<() => void>((held) => {
        rival.ledger.log.append = async (appends) => {
          if (appends[0].stream !== heldAt) return append(appends);
          rival.ledger.log.append = append;
          await new Promise<void>(held);
          return append(appends);
        };
        theirs = rival.answers(attach('a', '2006-06-10')).finally(() => rival.ledger.current());
      });

      const read = ledger.log.readStreams.bind(ledger.log);
      let reads = 0;
      ledger.log.readStreams = async (ranges) => {
        const events = await read(ranges);
        if (++reads === moment) await Promise.all([goOn(), theirs]);
        return events;
      };
      const [ours] = await answers(attach('b', '2006-06-11'), sms('2006-06-01'));
      expect([ours, ...(await theirs!)].sort()).toEqual(['accepted', 'sim-in-use']);
    });
  });

  test('claimed by a process that then crashed goes to one account only', async () => {
    const { db, answers } = await stocked();
    const crashing = await crashingLedger(db);
    const interrupted = attach('a', '2006-06-10');
    crashing.crashBefore(({ stream }) => stream === 'account-a');
    await expect(crashing.send(interrupted)).rejects.toThrow('crash');
    expect([await answers(attach('b', '2006-06-11')), await crashing.answers(interrupted)]).toEqual([
      ['accepted'],
      ['sim-in-use'],
    ]);
  });
});
