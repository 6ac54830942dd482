/** Holds the ledger's accounts and charges to the model. */
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import type { Ledger } from '../../services/core/ledger/ledger';
import { getAccount } from '../../services/core/reports/accounts';
import { listCharges } from '../../services/core/reports/charges';
import { cents } from './model/basics';
import type { Model } from './model/model';

export function assertSame(ledger: unknown, model: unknown, what: string) {
  const [found, wanted] = [ledger, model].map((value) => JSON.parse(JSON.stringify(value)));
  const keys = Object.keys({ ...found, ...wanted }).filter((key) => !isDeepStrictEqual(found[key], wanted[key]));
  const told = (value: unknown) => JSON.stringify(value) ?? 'nothing';
  const differences = keys.map((key) => `${key} is ${told(found[key])}, and should be ${told(wanted[key])}`);
  assert(keys.length === 0, `${what}: ${differences.join('; ')}`);
}

/** At its clock, and as of `instant`. */
export async function checkAccount(ledger: Ledger, model: Model, account: string, instant: number) {
  const clock = await checkView(ledger, model, account);
  // Issuing an invoice moves a clock too, even when it is cut short.
  assert(clock >= model.clockOf(account) && clock <= ledger.now(), `the clock of ${account} is wrong`);
  await checkView(ledger, model, account, Math.max(instant, Date.parse(model.accounts.get(account)![0].at)));

  const charges: Record<string, number> = {};
  for await (const { kind, month, amount } of listCharges(ledger, { account }))
    charges[`${kind} ${month}`] = cents(amount);
  assertSame(charges, model.lifeAt(account, clock).charges, `the charges of ${account}, in hundredths`);
}

async function checkView(ledger: Ledger, model: Model, account: string, asOf?: number) {
  const view: any = await getAccount(ledger, account, { asOf });
  assert(view, `the ledger has no account ${account}`);
  const at = asOf ?? Date.parse(view.asOf);
  const life = model.lifeAt(account, at);
  const sims = model.spans.filter((span) => span.account === account && span.from <= at && at < span.to).length;
  const wanted = { plan: life.plan, status: life.suspended ? 'suspended' : life.status, sims, ...life.figures() };
  const networks = Object.entries<any>(view.networks ?? {}).filter(([, use]) => use.capacityBytes + use.usedBytes > 0);
  const shown = { ...view, networks: Object.fromEntries(networks) };
  const found = Object.fromEntries(Object.keys(wanted).map((field) => [field, shown[field]]));
  assertSame(found, wanted, `${account} as of ${view.asOf}`);
  return at;
}
