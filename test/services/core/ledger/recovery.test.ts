import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { crashingLedger } from '../../../support/faulty-store';
import { command, opening, tempFolder, testLedger } from '../../../support/ledger';

const account = 'sim';
const sms = (id: string, at: number, messages = 1) => ({
  id,
  type: 'rate-usage',
  account,
  at: new Date(at).toISOString(),
  service: 'sms',
  messages,
});
const JULY = Date.UTC(2006, 6, 1);

describe('a rework too large for one append', () => {
  // The first record leaves nothing for the 3,000 after it, so reversing it corrects them all and ends a lapse.
  const records = [
    sms('first', JULY, 9000),
    ...Array.from({ length: 3000 }, (_, index) => sms(`r${index}`, JULY + 1 + index)),
  ];
  const setUp = [
    ...opening({ [account]: 'bgan-prepay-4m' }),
    command('activate', '2006-06-01', { account, initialBalance: '2000' }),
    ...records,
    command('close-period', '2006-11-15'),
  ];
  const reversal = command('reverse-usage', '2006-11-16', { account, usage: 'first', reason: 'test traffic' });

  test.each([1, 2])('is finished on loading when it was cut short after %i', async (made) => {
    const whole = await testLedger();
    await whole.given(setUp);
    await whole.given(reversal);
    expect(await whole.show(account)).toMatchObject({ status: 'active', balance: '860.00', uncovered: '0.00' });

    const db = tempFolder();
    const crashing = await crashingLedger(db);
    await crashing.given(setUp);
    crashing.crashBefore((_append, index) => index === made);
    await expect(crashing.send(reversal)).rejects.toThrow('crash');
    expect((await crashing.history(account)).at(-1)?.type).toBe('outcome-corrected');

    const recovered = await testLedger({ db });
    expect(await recovered.show(account)).toEqual(await whole.show(account));
    expect(await recovered.charges()).toEqual(await whole.charges());
    expect((await recovered.history(account)).at(-1)?.type).toBe('rework-finished');
    expect(await recovered.answers(reversal)).toEqual(['duplicate']);
  });
});

test('a close that was cut short is finished when the ledger is next opened', async () => {
  const db = tempFolder();
  const crashing = await crashingLedger(db);
  await crashing.given(
    opening({ a: 'bgan-prepay-4m', b: 'bgan-prepay-4m' }),
    ['a', 'b'].map((name) => command('activate', '2006-06-01', { account: name })),
  );
  crashing.crashBefore(({ stream }) => stream === 'account-b');
  await expect(crashing.send(command('close-period', '2006-10-01'))).rejects.toThrow('crash');
  expect(await (await testLedger({ db })).charges()).toMatchObject({
    'a shortfall 2006-09': '155.00',
    'b shortfall 2006-09': '155.00',
  });
});

describe('read models', () => {
  async function used() {
    const ledger = await testLedger();
    await ledger.given(
      opening({ [account]: 'bgan-prepay-4m' }),
      command('activate', '2006-06-01', { account }),
      sms('u', JULY),
    );
    await ledger.close();
    return ledger.db;
  }

  test('that were deleted are made again, duplicates and all', async () => {
    const db = await used();
    rmSync(join(db, 'read-models.db'));
    const { answers, show } = await testLedger({ db });
    expect(await answers(sms('u', JULY))).toEqual(['duplicate']);
    expect(await show(account)).toMatchObject({ balance: '154.62' });
  });

  test('that are ahead of a restored log are refused', async () => {
    const [db, backup] = [await used(), tempFolder()];
    cpSync(join(db, 'ledger.db'), join(backup, 'ledger.db'));
    const later = await testLedger({ db });
    await later.given(sms('v', JULY));
    await later.close();
    cpSync(join(backup, 'ledger.db'), join(db, 'ledger.db'));
    await expect(testLedger({ db })).rejects.toThrow(/which this log does not have.*airledger rebuild/);
  });
});
