/** One account in a ledger of its own, for tests that tell what happens to it. */
import { AccountAsOf } from '../../domain/account/past';
import { forecastsOf } from '../../domain/account/view';
import { decimal } from '../../domain/money';
import { publishPlan } from '../../services/core/ledger/plans';
import { command, opening, testLedger } from './ledger';
import { shippedPlan } from './shipped-plan';

export const call = (seconds: number, destination = 'fixed') => ({
  type: 'rate-usage',
  service: 'voice',
  destination,
  seconds,
});
export const data = (megabytes: number) => ({ type: 'rate-usage', service: 'data', bytes: megabytes * 2 ** 20 });

export async function story(plan: string, fields: object = {}) {
  const ledger = await testLedger();
  const dated = (at: string, { type, ...rest }: any) => command(type, at, { account: 'a', ...rest });
  /** All must be accepted. */
  const send = async (at: string, ...commands: object[]) => {
    const results = await ledger.send(commands.map((each) => dated(at, each)));
    const refused = results.find(({ status }) => status !== 'accepted');
    if (refused) throw new Error(`${refused.code}: ${refused.message}`);
    return results;
  };
  await ledger.given(opening({}));
  await send('2006-01-02', { type: 'open-account', plan, distributor: 'dp-1', ...fields });
  return {
    send,
    /** The refusal's code, or else the status. */
    attempt: async (at: string, each: object) => (await ledger.answers(dated(at, each)))[0],
    view: async (asOf?: string) => (await ledger.show('a', asOf))!,
    history: () => ledger.history('a'),
    /** A new version of the account's plan, which also corrects the past. */
    publish: (from: string, change: object) =>
      ledger.ledger.exclusively((writer) =>
        publishPlan(writer, {
          terms: { ...shippedPlan(plan), ...change },
          from: Date.parse(from),
          rerate: true,
          by: 'test',
        }),
      ),
    forecasts: async () => {
      const account = new AccountAsOf(Infinity);
      for (const event of await ledger.history('a')) account.add(event);
      return forecastsOf(account.result()!).map(({ at, ...forecast }) => ({
        ...forecast,
        at: new Date(at).toISOString(),
      }));
    },
    /** As `{ 'kind month': amount }`, each amount in its shortest spelling. */
    charges: async () =>
      Object.fromEntries(
        Object.entries(await ledger.charges()).map(([key, amount]) => [
          key.slice('a '.length),
          decimal(amount).toFixed(),
        ]),
      ),
  };
}
