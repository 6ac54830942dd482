/** Lists that options narrow. A mistyped name finds nothing too, and must not pass for "nothing is owed". */
import type { Command } from 'commander';
import type { Ledger } from '../core/ledger/ledger';
import { getAccount } from '../core/reports/accounts';
import { listDistributors } from '../core/reports/distributors';
import { withLedger } from './context';
import { type Column, printable } from './output';

type Names = Partial<Record<'account' | 'distributor' | 'plan', string>>;

async function unknownName(ledger: Ledger, { account, distributor, plan }: Names): Promise<string | undefined> {
  if (account !== undefined && !(await getAccount(ledger, account))) return `account "${account}"`;
  if (distributor !== undefined && !(await listDistributors(ledger)).some((each) => each.distributor === distributor))
    return `distributor "${distributor}"`;
  if (plan !== undefined && !(await ledger.facts()).catalog.has(plan)) return `plan "${plan}"`;
  return undefined;
}

/** A subcommand's action that prints what `list` finds for its options. `whenEmpty` has no full stop. */
export function listing<F extends Names, R>(
  list: (ledger: Ledger, filter: F) => AsyncIterable<R> | Promise<Iterable<R>>,
  columns: readonly Column<R>[],
  whenEmpty: string,
): (filter: F, command: Command) => Promise<void> {
  return (filter, command) =>
    withLedger(command, async (ledger, { out }) => {
      if ((await out.table(await list(ledger, filter), columns)) > 0 || out.json) return;
      const unknown = await unknownName(ledger, filter);
      out.note(`${whenEmpty}${unknown ? `: there is no ${printable(unknown)}` : ''}.`);
    });
}
