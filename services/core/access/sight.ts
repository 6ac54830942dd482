/** What a key may see of figures that are not all its own. */
import type { Preview } from '../reports/preview';
import type { Caller } from './keyring';

/** A producer's key reads no account, so a dry run gives it results alone. */
export function previewFor({ role, distributor }: Caller, preview: Preview): Omit<Preview, 'events'> {
  if (role === 'operator') return preview;
  const isOwn = (owned: { distributor: string } | null): boolean => owned === null || owned.distributor === distributor;
  const accounts = preview.accounts.filter(({ before, after }) => (before ?? after) && isOwn(before) && isOwn(after));
  return { accountCount: accounts.length, accounts, charges: preview.charges.filter(isOwn) };
}
