/** Whose an account is, and whose each of its charges. */
import type { Instant } from '../calendar';
import type { Outcome } from '../timeline/outcome';
import type { Head } from './head';

/** Who owes an entry's charges. It stays true of a recorded outcome, whatever becomes of the account. */
export const distributorOf = (outcome: Outcome, head: Pick<Head, 'openedFor'>): string =>
  outcome.distributor ?? head.openedFor;

export const ownerAt = ({ owners, openedFor }: Pick<Head, 'owners' | 'openedFor'>, at: Instant): string =>
  owners.findLast(({ from }) => from <= at)?.distributor ?? openedFor;
