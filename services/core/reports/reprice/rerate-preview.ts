/** What publishing a plan version would change, found by publishing it in a sandbox. */
import { movementOf } from '../../../../domain/account/narration';
import { distributorOf } from '../../../../domain/account/ownership';
import type { Month } from '../../../../domain/calendar';
import { effectOf } from '../../../../domain/events/account';
import { memoize } from '../../../../domain/memoize';
import {
  type Amount,
  type Decimal,
  type Unit,
  ZERO,
  decimal,
  formatAmount,
  placesOf,
  roundCents,
  sum,
} from '../../../../domain/money';
import { Refusal } from '../../../../domain/refusal';
import type { Status } from '../../../../domain/timeline/state';
import type { Snapshot } from '../../../../projections/projection';
import { loadSnapshots } from '../../../../projections/snapshots';
import type { Ledger } from '../../ledger/ledger';
import { type Publication, type Published, publishPlan } from '../../ledger/plans';
import { eventsOf } from '../history';
import { invoicedMonths } from '../../ledger/invoicing/pending';

export interface AccountChange {
  account: string;
  distributor: string;
  /** How many entries of its timeline would be corrected, added or withdrawn. */
  corrections: number;
  /** Signed changes, in `unit`. */
  balance: Amount;
  uncovered: Amount;
  unit: Unit;
  /** Signed changes to what the distributor is charged: in all, by month, and in the months invoiced already. */
  charged: Amount;
  months: Record<Month, Amount>;
  alreadyInvoiced: Amount;
  /** The signed change to the VAT within its charges. Tax that is added to prices follows `charged`, and is not here. */
  tax: Amount;
  currency: string;
  statusBefore: Status;
  statusAfter: Status;
}

/** `show` is given the result and each account whose figures or status would change. Nothing is kept once it has returned. */
export async function previewPublication(
  ledger: Ledger,
  publication: Publication,
  show: (published: Published, changes: AsyncIterable<AccountChange>) => Promise<void>,
): Promise<Refusal | undefined> {
  const sandbox = await ledger.sandbox();
  try {
    const published = await sandbox.exclusively((writer) => publishPlan(writer, publication));
    if (published instanceof Refusal) return published;
    await show(published, changesIn(sandbox, published.accounts));
    return undefined;
  } finally {
    await sandbox.close();
  }
}

async function* changesIn(sandbox: Ledger, accounts: readonly string[]): AsyncGenerator<AccountChange> {
  const invoiced = memoize(10_000, (distributor: string) => invoicedMonths(sandbox.readDb, distributor));
  for (const name of accounts) {
    // The read models know nothing of the sandbox, so what lies beyond their snapshot is the rerate.
    const [{ account, revision }] = (await loadSnapshots(sandbox.readDb, [name])) as [Snapshot];
    const { unit, state } = account;
    const { distributor, currency } = account.head;
    const statusBefore = state.status;
    const months = new Map<Month, Decimal>();
    let [corrections, balance, uncovered, vat, alreadyInvoiced] = [0, ZERO, ZERO, ZERO, ZERO];
    for await (const event of eventsOf(sandbox, 'account', name, { from: revision + 1 })) {
      account.fold(event);
      const effect = effectOf(event);
      if (!effect || event.command) continue;
      const movement = movementOf(event);
      [corrections, balance, uncovered] = [
        corrections + 1,
        balance.plus(movement.balance),
        uncovered.plus(movement.uncovered),
      ];
      for (const [outcome, sign] of [[effect.was, -1] as const, [effect.now, 1] as const]) {
        if (!outcome?.charges) continue;
        const closed = await invoiced(distributorOf(outcome, account.head));
        for (const { month, amount, vatIncluded = '0' } of outcome.charges) {
          const change = decimal(amount).times(sign);
          months.set(month, change.plus(months.get(month) ?? ZERO));
          if (closed.includes(month)) alreadyInvoiced = alreadyInvoiced.plus(change);
          vat = vat.plus(change.times(vatIncluded).div(decimal(vatIncluded).plus(100)));
        }
      }
    }
    const changed = [...months].filter(([, change]) => !change.isZero()).sort(([a], [b]) => (a < b ? -1 : 1));
    const tax = roundCents(vat, placesOf(currency));
    if (
      changed.length === 0 &&
      [balance, uncovered, tax].every((change) => change.isZero()) &&
      state.status === statusBefore
    )
      continue;
    yield {
      account: name,
      distributor,
      corrections,
      balance: formatAmount(balance, unit),
      uncovered: formatAmount(uncovered, unit),
      unit,
      charged: formatAmount(sum(months.values()), currency),
      months: Object.fromEntries(changed.map(([month, change]) => [month, formatAmount(change, currency)])),
      alreadyInvoiced: formatAmount(alreadyInvoiced, currency),
      tax: formatAmount(tax.isZero() ? ZERO : tax, currency),
      currency,
      statusBefore,
      statusAfter: state.status,
    };
  }
}
