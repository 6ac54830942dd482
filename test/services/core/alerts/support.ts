/** Ledgers whose wall clock a test moves. */
import type { Alert } from '../../../../domain/alerts/alert';
import { type AlertFilter, listAlerts } from '../../../../services/core/reports/alerts';
import { all, command, instant, tempFolder, testLedger } from '../../../support/ledger';

export const on = (account: string, type: string, fields: object = {}, at?: string) =>
  command(type, at, { account, ...fields });

/** On the commitment plans a minute to a fixed line costs 1.05. */
export const call = (account: string, seconds: number, at?: string) =>
  on(account, 'rate-usage', { service: 'voice', destination: 'fixed', seconds }, at);

export const adjust = (account: string, amount: string, at?: string) =>
  on(account, 'adjust-balance', { amount, reason: 'test' }, at);

export const distributor = (name: string) => command('register-distributor', '2006-01-01', { distributor: name, name });

/** Opens and activates a commitment account. */
export const prepaid = (account: string, initialBalance: string, at?: string, owner = 'dp-1') => [
  on(account, 'open-account', { plan: 'bgan-prepay-4m', distributor: owner }, at),
  on(account, 'activate', { initialBalance }, at),
];

export const brief = (alerts: Alert[]) => alerts.map(({ account, kind }) => (account ? `${account} ${kind}` : kind));

export function world(start = '2026-03-10') {
  const db = tempFolder();
  let time = Date.parse(instant(start));

  async function open() {
    const books = await testLedger({ db, now: () => ++time });
    const alerts = (filter?: AlertFilter) => all(listAlerts(books.ledger, filter));
    let seen = 0;
    return {
      ...books,
      alerts,
      /** What a check finds that has not been returned before. */
      async news() {
        await books.ledger.alerts.check();
        const fresh = (await alerts()).slice(seen);
        seen += fresh.length;
        return fresh;
      },
    };
  }

  return {
    db,
    open,
    moveTo: (to: string) => void (time = Date.parse(instant(to))),
    /** As one call of the command line does: opens, applies each batch, and closes. */
    async run(...batches: unknown[][]) {
      const books = await open();
      for (const batch of batches) expect((await books.send(...batch)).filter(({ code }) => code)).toEqual([]);
      await books.close();
    },
    /** What has been raised, without looking for more. */
    async raised() {
      const books = await open();
      const alerts = await books.alerts();
      await books.close();
      return alerts;
    },
  };
}
