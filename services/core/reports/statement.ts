/** An account's opening balance, movements and closing balance over any span, with every correction in its place. */
import type { Account } from '../../../domain/account/account';
import { describeSubject } from '../../../domain/account/narration';
import { distributorOf, ownerAt } from '../../../domain/account/ownership';
import { type Instant, formatInstant } from '../../../domain/calendar';
import { type Amount, type Decimal, type Unit, ZERO, decimal, formatAmount, sum } from '../../../domain/money';
import { BEGINNING, type Entry } from '../../../domain/timeline/entry';
import type { BalanceCause, Outcome } from '../../../domain/timeline/outcome';
import { Timeline } from '../../../domain/timeline/timeline';
import type { Ledger } from '../ledger/ledger';
import { type When, factsKnownAt } from './history';
import { entriesOf } from './statement-entries';
import { accountKnownAt } from './statement-source';

export interface Span extends Pick<When, 'knownAt'> {
  /** The first and the last instant. By default the account's opening and its clock. */
  from?: Instant;
  to?: Instant;
  /** Only this distributor's entries are movements. The rest are in the opening balance. */
  distributor?: string;
}

export interface StatementMovement {
  at: string;
  /** The command's type or the calendar rule's name, and the command's id. */
  type: string;
  id: string | null;
  /** The event that last spoke of it. Null for a calendar rule that is due but has not been recorded yet. */
  revision: number | null;
  description: string;
  /** The change to the balance, and the balance after it. Null where the plan keeps no balance. */
  change: Amount | null;
  balance: Amount | null;
  /** Invoiced to `distributor`, whose the account was then, in the account's currency. */
  charged: Amount;
  distributor: string;
  uncovered: Amount;
}

export interface Statement {
  account: string;
  /** Whose the account was at the span's end. */
  distributor: string;
  /** The unit of the balance and of what is uncovered. */
  unit: Unit;
  currency: string;
  from: string;
  to: string;
  /** Null where the plan keeps no balance. */
  opening: Amount | null;
  closing: Amount | null;
  /** What lies between the two, by cause. */
  changes: Partial<Record<BalanceCause, Amount>>;
  charged: Amount;
  /** The same by distributor, of which a transfer makes several. */
  chargedTo: Record<string, Amount>;
  uncovered: Amount;
  movementCount: number;
  /** In order of time. Read as it is iterated, and always as the account stood when the statement was made. */
  movements: AsyncIterable<StatementMovement>;
}

const changeOf = ({ balance = {} }: Outcome): Decimal => sum(Object.values(balance));
const chargedBy = ({ charges = [] }: Outcome): Decimal => sum(charges.map(({ amount }) => amount));

/** Undefined if there is no such account. The cost grows with what follows `from`, not with what precedes it. */
export async function statementOf(ledger: Ledger, name: string, span: Span = {}): Promise<Statement | undefined> {
  const known = await accountKnownAt(ledger, name, span.knownAt);
  if (!known || known.account.head.isVoid) return undefined;
  const { account, events } = known;
  const { head, family, state, unit } = account;
  const facts = await factsKnownAt(ledger, span.knownAt);
  const from = span.from ?? BEGINNING;
  const to = span.to ?? Math.max(facts.clockOf(head), from);
  const hasBalance = 'balance' in family.viewFields;
  const coming = to > head.clock ? new Timeline(family, state, facts.catalog).finish(to) : [];

  const isListed = (outcome: Outcome): boolean =>
    isMovement(account, outcome) &&
    (span.distributor === undefined || distributorOf(outcome, head) === span.distributor);

  async function* entries(through: Instant): AsyncGenerator<Entry> {
    yield* entriesOf(ledger, events, from, through);
    yield* coming.filter(({ at }) => at >= from);
  }

  const changes = new Map<string, Decimal>();
  const charged = new Map<string, Decimal>();
  let [later, uncovered, movementCount] = [ZERO, ZERO, 0];
  for await (const entry of entries(hasBalance ? Number.MAX_SAFE_INTEGER : to)) {
    const { outcome } = entry;
    if (!outcome) continue;
    if (entry.at > to) later = later.plus(changeOf(outcome));
    if (entry.at > to || !isListed(outcome)) continue;
    for (const [cause, change] of Object.entries(outcome.balance ?? {}))
      changes.set(cause, decimal(change).plus(changes.get(cause) ?? ZERO));
    const payer = distributorOf(outcome, head);
    if (outcome.charges) charged.set(payer, chargedBy(outcome).plus(charged.get(payer) ?? ZERO));
    uncovered = uncovered.plus(decimal(outcome.uncovered ?? '0'));
    movementCount++;
  }
  const closing = state.balance.minus(later);
  const opening = closing.minus(sum(changes.values()));
  const shown = (balance: Decimal): Amount | null => (hasBalance ? formatAmount(balance, unit) : null);

  async function* movements(): AsyncGenerator<StatementMovement> {
    let balance = opening;
    for await (const { at, rule, command, recorded, outcome } of entries(to)) {
      if (!outcome || !isListed(outcome)) continue;
      const change = changeOf(outcome);
      yield {
        at: formatInstant(at),
        type: command?.type ?? rule ?? '',
        id: command?.id ?? null,
        revision: recorded?.revision ?? null,
        description: describeSubject({ rule, command }),
        change: shown(change),
        balance: shown((balance = balance.plus(change))),
        charged: formatAmount(chargedBy(outcome), head.currency),
        distributor: distributorOf(outcome, head),
        uncovered: formatAmount(outcome.uncovered ?? '0', unit),
      };
    }
  }

  return {
    account: name,
    distributor: ownerAt(head, to),
    unit,
    currency: head.currency,
    from: formatInstant(span.from ?? Math.min(head.openedAt, to)),
    to: formatInstant(to),
    opening: shown(opening),
    closing: shown(closing),
    changes: Object.fromEntries([...changes].map(([cause, change]) => [cause, formatAmount(change, unit)])),
    charged: formatAmount(sum(charged.values()), head.currency),
    chargedTo: Object.fromEntries([...charged].map(([payer, amount]) => [payer, formatAmount(amount, head.currency)])),
    uncovered: formatAmount(uncovered, unit),
    movementCount,
    movements: { [Symbol.asyncIterator]: movements },
  };
}

/** A record that cost nothing is listed too, unless usage commutes: millions of those only count towards a total. */
function isMovement({ family }: Account, { balance, charges, uncovered, rating }: Outcome): boolean {
  return Boolean(balance ?? charges ?? uncovered ?? (!family.usageCommutes && rating));
}
