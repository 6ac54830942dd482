/** What a key may see of figures that are not all its own. After a transfer, an account's past is the old distributor's. */
import type { Account } from '../../../domain/account/account';
import type { Head } from '../../../domain/account/head';
import { distributorOf, ownerAt } from '../../../domain/account/ownership';
import type { Instant } from '../../../domain/calendar';
import { type AccountBody, effectOf } from '../../../domain/events/account';
import type { Outcome } from '../../../domain/timeline/outcome';
import type { Explanation } from '../reports/explain/explanation';
import type { Preview } from '../reports/preview';
import type { Caller } from './keyring';

/** One account as a key sees it. `distributor` is undefined for a key that sees everything. */
export class Sight {
  readonly head: Head;

  constructor(
    readonly account: Account,
    readonly distributor: string | undefined,
  ) {
    this.head = account.head;
  }

  /** Whether the account itself is in sight, and not only charges that arose on it. */
  get hasAccount(): boolean {
    return this.distributor === undefined || (this.distributor === this.head.distributor && !this.head.isVoid);
  }

  /** When the account last came to this distributor from another. Undefined if all its past is in sight. */
  get since(): Instant | undefined {
    const { owners } = this.head;
    const before = owners.findLastIndex(({ distributor }) => distributor !== (this.distributor ?? distributor));
    return before < 0 ? undefined : owners[before + 1]?.from;
  }

  /** The instant does not tell: a month may end, and be charged to the old distributor, at the very instant of a transfer. */
  hasEvent(event: AccountBody): boolean {
    if (this.distributor === undefined) return true;
    const { was, now = was } = effectOf(event) ?? {};
    if (!this.hasAccount && !now?.charges && !was?.charges) return false;
    return now ? this.owes(now) : this.hadAccountAt(event.at);
  }

  /** Without the decisions under which the entry was another's. */
  explanation(found: Explanation): Explanation | undefined {
    if (this.distributor === undefined) return found;
    const standing = found.outcome ?? found.decisions.findLast(({ outcome }) => outcome)?.outcome;
    if (standing ? !this.owes(standing) : !this.hadAccountAt(found.at)) return undefined;
    return { ...found, decisions: found.decisions.filter(({ outcome }) => !outcome || this.owes(outcome)) };
  }

  private owes(outcome: Outcome): boolean {
    return distributorOf(outcome, this.head) === this.distributor;
  }

  private hadAccountAt(at: string): boolean {
    return ownerAt(this.head, Date.parse(at)) === this.distributor;
  }
}

/** A producer's key reads no account, so a dry run gives it results alone. */
export function previewFor({ role, distributor }: Caller, preview: Preview): Omit<Preview, 'events'> {
  if (role === 'operator') return preview;
  const isOwn = (owned: { distributor: string } | null): boolean => owned === null || owned.distributor === distributor;
  const accounts = preview.accounts.filter(({ before, after }) => (before ?? after) && isOwn(before) && isOwn(after));
  return { accountCount: accounts.length, accounts, charges: preview.charges.filter(isOwn) };
}
