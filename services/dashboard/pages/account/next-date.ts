import type { Account } from '../../api/types';

/** The date that matters most to the account now. */
export function nextDateOf(account: Account): [label: string, day: string] | undefined {
  const dates = [
    ['Activation due', account.activationDueAt],
    ['Grace ends', account.graceThrough],
    ['Valid through', account.validThrough],
    ['Period ends', account.periodEnd],
    ['Minimum term ends', account.termEnd && account.termEnd >= account.asOf.slice(0, 10) ? account.termEnd : null],
  ];
  return dates.find(([, day]) => day) as [string, string] | undefined;
}
