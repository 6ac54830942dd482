/** What a piece of work would change, found by doing it in a sandbox. Every dry run comes here. */
import type { Account } from '../../../domain/account/account';
import { distributorOf } from '../../../domain/account/ownership';
import type { AccountView } from '../../../domain/account/view';
import { effectOf } from '../../../domain/events/account';
import { decodeEvent, isOf } from '../../../domain/events/codec';
import { kindOf, subjectOf } from '../../../domain/events/streams';
import { type ChargeAdded, oneOffSale } from '../../../domain/invoices/charges';
import { type Amount, type Decimal, decimal, formatAmount } from '../../../domain/money';
import { invariant } from '../../../domain/refusal';
import type { Outcome } from '../../../domain/timeline/outcome';
import { ScratchLog } from '../../../infra/sqlite/scratch-log';
import type { Ledger } from '../ledger/ledger';
import { getAccount, viewAt } from './accounts';
import { type ChargeSum, listCharges } from './charges';

export const MAX_ACCOUNTS_PREVIEWED = 1_000;

/** `amount` is the change. */
export type ChargeChange = ChargeSum & { before: Amount; after: Amount };

export interface Preview {
  /** How many events would be recorded. */
  events: number;
  /** How many accounts they reach. Only the first `MAX_ACCOUNTS_PREVIEWED` are listed, with their charges. */
  accountCount: number;
  /** A side is null where there is no such account. */
  accounts: { account: string; before: AccountView | null; after: AccountView | null }[];
  charges: ChargeChange[];
}

type ChargeKey = Omit<ChargeSum, 'amount'>;

const keyOf = ({ distributor, month, account, kind, currency }: ChargeKey): string =>
  JSON.stringify([account, distributor, month, kind, currency]);

class ChargeChanges {
  private readonly sums = new Map<string, { key: ChargeKey; sum: Decimal }>();

  add(key: ChargeKey, amount: Decimal): void {
    this.sums.set(keyOf(key), { key, sum: amount.plus(this.sums.get(keyOf(key))?.sum ?? 0) });
  }

  addOutcome({ head }: Account, outcome: Outcome | undefined, sign: 1 | -1): void {
    if (!outcome?.charges) return;
    const { account, currency } = head;
    for (const { kind, month, amount } of outcome.charges)
      this.add(
        { distributor: distributorOf(outcome, head), account, kind, month, currency },
        decimal(amount).times(sign),
      );
  }

  addOneOff(event: ChargeAdded): void {
    const { distributor, account = '', currency } = event.command;
    const { kind, month, amount } = oneOffSale(event).charge;
    this.add({ distributor, account, kind, month, currency }, decimal(amount));
  }

  /** Those that do not cancel out, beside what the ledger has now. */
  async against(ledger: Ledger): Promise<ChargeChange[]> {
    const changed = [...this.sums].filter(([, { sum }]) => !sum.isZero()).sort(([a], [b]) => (a < b ? -1 : 1));
    const standing = new ChargeChanges();
    for (const account of new Set(changed.map(([, { key }]) => key.account)))
      for await (const charge of listCharges(ledger, { account })) standing.add(charge, decimal(charge.amount));
    return changed.map(([name, { key, sum }]) => {
      const before = standing.sums.get(name)?.sum ?? decimal('0');
      const shown = (amount: Decimal): Amount => formatAmount(amount, key.currency);
      return { ...key, before: shown(before), after: shown(before.plus(sum)), amount: shown(sum) };
    });
  }
}

async function changesIn(ledger: Ledger, sandbox: Ledger): Promise<Preview> {
  const { log } = sandbox;
  invariant(log instanceof ScratchLog, 'a preview is of a sandbox');
  const reached = new Set<string>();
  let events = 0;
  for (const { stream } of log.appended()) {
    events++;
    if (kindOf(stream) === 'account') reached.add(subjectOf(stream));
  }
  const names = [...reached].slice(0, MAX_ACCOUNTS_PREVIEWED);
  const streams = await sandbox.exclusively(({ streams }) => streams.fresh('account', names));
  const after = new Map(names.map((name, index) => [name, streams[index]?.value]));

  const changes = new ChargeChanges();
  for (const stored of log.appended()) {
    const event = decodeEvent(stored);
    if (isOf(event, 'distributor') && event.type === 'charge-added') changes.addOneOff(event);
    const account = isOf(event, 'account') && after.get(subjectOf(stored.stream));
    if (!account) continue;
    changes.addOutcome(account, effectOf(event)?.was, -1);
    changes.addOutcome(account, effectOf(event)?.now, 1);
  }

  const facts = await sandbox.facts();
  const accounts: Preview['accounts'] = [];
  for (const [account, value] of after) {
    const [was, now] = [await getAccount(ledger, account), value && (await viewAt(sandbox, facts, value, {}))];
    accounts.push({ account, before: was ?? null, after: now ?? null });
  }
  return { events, accountCount: reached.size, accounts, charges: await changes.against(ledger) };
}

/** Gives `work` a ledger whose writes are thrown away. The real one takes no command meanwhile, so both sides agree. */
export function previewOf<T>(
  ledger: Ledger,
  work: (sandbox: Ledger) => Promise<T>,
): Promise<{ answer: T; preview: Preview }> {
  return ledger.exclusively(async () => {
    const sandbox = await ledger.sandbox();
    try {
      return { answer: await work(sandbox), preview: await changesIn(ledger, sandbox) };
    } finally {
      await sandbox.close();
    }
  });
}
