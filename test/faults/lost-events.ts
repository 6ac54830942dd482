/** Each way in which an account's stream can lose events, to be run on every store. */
import { rebuildReadModels } from '../../services/core/audit/rebuild';
import { exportEvents } from '../../services/core/audit/export';
import type { StoreAddress } from '../../infra/store';
import { listSuspense } from '../../services/core/reports/suspense';
import { inStore, verify } from '../services/core/audit/tampering';
import { all, command, opening, testLedger } from '../support/ledger';

export interface Victim {
  address: StoreAddress;
  /** Takes these revisions of a stream out of the store for good. */
  remove(stream: string, first: number, last: number): Promise<void>;
  /** Runs SQL on the read models. */
  inReadModels(sql: string): Promise<unknown>;
}

export const LOSSES = { first: [0, 1], middle: [2, 2], last: [3, 4], all: [0, 4] } as const;

const call = (account: string, at: string) =>
  command('rate-usage', at, { account, service: 'voice', destination: 'fixed', seconds: 60 });

/** `a` has events 0 to 4, and others follow them in the log. */
export async function twoAccounts(address: StoreAddress) {
  const books = await testLedger(address);
  await books.given(opening({ a: 'bgan-prepay-12m', b: 'bgan-prepay-12m' }));
  for (const account of ['a', 'b']) {
    await books.given(command('activate', '2006-06-01', { account, initialBalance: 500 }));
    await books.given(['02', '03', '04'].map((day) => call(account, `2006-06-${day}`)));
  }
  await books.close();
}

export function lostEventsSuite(
  makeVictim: () => Promise<Victim>,
  kinds = Object.keys(LOSSES) as (keyof typeof LOSSES)[],
) {
  describe.each(kinds)('a stream that has lost events (%s)', (kind) => {
    const [first, last] = LOSSES[kind];
    const named = `stream "account-a" has lost event${first === last ? ` ${first}` : `s ${first} to ${last}`}`;
    async function damaged() {
      const victim = await makeVictim();
      await twoAccounts(victim.address);
      await victim.remove('account-a', first, last);
      return victim;
    }

    test('stops a rebuild and fails verify, while other accounts go on', async () => {
      const { address } = await damaged();
      await expect(inStore(address, rebuildReadModels)).rejects.toThrow(new RegExp(`${named}\\. .*airledger recover`));
      const { ok, faults } = await verify(address);
      expect([ok, faults[0]]).toMatchObject([false, { check: 'chain', stream: 'account-a' }]);

      const told: string[] = [];
      const books = await testLedger({ ...address, onDamage: (stream) => told.push(stream) });
      expect(await books.show('a')).toMatchObject({ balance: '496.85' });
      // Dated before all else, so that the whole stream is needed.
      const late = command('reverse-command', '2006-06-05', { account: 'a', command: 'nothing', reason: 'x' });
      const answers = await books.answers(call('a', '2006-05-01'), call('b', '2006-06-05'), late);
      expect([answers, told]).toEqual([['account-damaged', 'accepted', 'account-damaged'], ['account-a']]);
      expect(await all(listSuspense(books.ledger))).toMatchObject([{ account: 'a', code: 'account-damaged' }]);
      await books.given(command('close-period', '2007-07-01'));
      expect(await books.show('b')).toMatchObject({ balance: '0.00' });
    });

    test("stops an upgrade's rebuild too", async () => {
      const { address, inReadModels } = await damaged();
      await inReadModels("UPDATE checkpoint SET shape = 'an earlier release'");
      await expect(testLedger(address)).rejects.toThrow(named);
    });

    test('can be accepted, and is then reported by every verify', async () => {
      const { address } = await damaged();
      await inStore(address, (store) => rebuildReadModels(store, { acceptedBy: 'an operator' }));
      const books = await testLedger(address);
      expect(await books.answers(call('a', '2006-06-05'), call('b', '2006-06-05'))).toEqual([
        'account-damaged',
        'accepted',
      ]);
      expect((await books.accounts()).map(({ account }) => account)).toEqual(['b']);
      await books.close();
      await inStore(address, rebuildReadModels);
      const report = await verify(address);
      expect(report).toMatchObject({
        faults: [],
        losses: [{ lost: 'account-a', revisions: [[first, last]], figures: { balance: '496.85' } }],
      });
      expect(report.notes.join()).toContain(`${named}, with a last known balance of 496.85 USD`);
      expect(await inStore(address, ({ log }) => exportEvents(log, async () => undefined))).toMatchObject({
        seal: report.seal,
      });
    });
  });
}
