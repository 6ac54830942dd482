/** Holds the ledger's accounts and charges to the model. */
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { SNAPSHOTS, accountOfSnapshot } from '../../projections/snapshots';
import type { Ledger } from '../../services/core/ledger/ledger';
import { getAccount } from '../../services/core/reports/accounts';
import { listCharges } from '../../services/core/reports/charges';
import { listSuspense } from '../../services/core/reports/suspense';
import { cents, money } from './model/basics';
import { heldAt } from './model/holds';
import { Prepaid } from './model/life';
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
  const { isOpen, opening, clock: shown } = model.accounts.get(account)!;
  const charges: Record<string, number> = {};
  for await (const { distributor, kind, month, amount } of listCharges(ledger, { account }))
    charges[`${distributor} ${kind} ${month}`] = cents(amount);
  if (!isOpen) {
    assert(!(await getAccount(ledger, account)), `${account} is still there, though its opening was reversed`);
    return assertSame(charges, {}, `the charges of ${account}, whose opening was reversed`);
  }

  await checkView(ledger, model, account);
  const clock = await clockOf(ledger, account);
  // Issuing an invoice moves a clock too, even when it is cut short.
  assert(clock >= shown && clock <= ledger.now(), `the clock of ${account} is wrong`);
  await checkView(ledger, model, account, Math.max(instant, opening.at));
  assertSame(charges, model.lifeAt(account, clock).charges, `the charges of ${account}, in hundredths`);
}

/** A view may be as of a later instant, at which a hold ran out. */
async function clockOf(ledger: Ledger, account: string) {
  const [{ snapshot }] = await (await ledger.current()).lookup(SNAPSHOTS, ['account'], [[account]]);
  return (await ledger.facts()).clockOf(accountOfSnapshot(snapshot).head);
}

/** The ids of the records in suspense. */
export async function suspendedIds(ledger: Ledger) {
  const ids = new Set<unknown>();
  for await (const { record } of listSuspense(ledger)) ids.add(record?.id);
  return ids;
}

async function checkView(ledger: Ledger, model: Model, account: string, asOf?: number) {
  const view: any = await getAccount(ledger, account, { asOf });
  assert(view, `the ledger has no account ${account}`);
  const at = asOf ?? Date.parse(view.asOf);
  const life = model.lifeAt(account, at);
  const sims = model.accounts.get(account)!.spans.filter(({ from, to }) => from <= at && at < to).length;
  const wanted = {
    plan: life.plan,
    distributor: life.owner,
    status: life.suspended ? 'suspended' : life.status,
    sims,
    ...life.figures(),
  };
  if (asOf === undefined && life instanceof Prepaid)
    Object.assign(wanted, { available: money(Math.max(0, life.funds() - heldAt(model.accounts.get(account)!, at))) });
  const networks = Object.entries<any>(view.networks ?? {}).filter(([, use]) => use.capacityBytes + use.usedBytes > 0);
  const shown = { ...view, networks: Object.fromEntries(networks) };
  const found = Object.fromEntries(Object.keys(wanted).map((field) => [field, shown[field]]));
  assertSame(found, wanted, `${account} as of ${view.asOf}`);
  return at;
}
