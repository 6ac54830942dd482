import type { ReactNode } from 'react';
import { bytesText } from '../../../../domain/words';
import type { Account } from '../../api/types';
import { isZero } from '../../format/figures';
import { useIsStaff } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Badge } from '../../ui/badge';
import { Money } from '../../ui/money';
import type { Column } from '../../ui/table';
import { Day } from '../../ui/time';
import { nextDateOf } from '../account/next-date';
import { AccountLink, useDistributorName, usePlanName } from '../names';

/** What the account has to spend, which each family measures in its own way. */
function fundsOf({ balance, allowanceLeft, networks, unit }: Account): ReactNode {
  if (balance !== undefined)
    return (
      <>
        <Money amount={balance} unit={unit} />
        <span className="sub">balance</span>
      </>
    );
  if (networks) {
    const left = Object.values(networks).reduce(
      (all, each) => all + Math.max(0, each.capacityBytes - each.usedBytes),
      0,
    );
    return (
      <>
        {bytesText(left)}
        <span className="sub">capacity left</span>
      </>
    );
  }
  return (
    <>
      <Money amount={allowanceLeft} unit={unit} />
      {allowanceLeft && <span className="sub">allowance left</span>}
    </>
  );
}

function dateOf(account: Account): ReactNode {
  const [label, day] = nextDateOf(account) ?? [];
  return (
    day && (
      <>
        <Day day={day} />
        <span className="sub">{label}</span>
      </>
    )
  );
}

export function useAccountColumns(): (Column<Account> | false)[] {
  const [planName, distributorName] = [usePlanName(), useDistributorName()];
  const [address] = useAddress();
  return [
    {
      title: 'Account',
      sort: 'account',
      cell: ({ account, msisdn, plan }) => (
        <>
          <AccountLink account={account} />
          <span className="sub wide-only">{msisdn}</span>
          <span className="sub narrow-only">{planName(plan)}</span>
        </>
      ),
    },
    { title: 'Plan', sort: 'plan', wide: true, cell: ({ plan }) => planName(plan) },
    useIsStaff() && {
      title: 'Distributor',
      sort: 'distributor',
      wide: true,
      cell: ({ distributor }) => distributorName(distributor),
    },
    { title: 'Status', sort: 'status', cell: ({ status }) => <Badge status={status} /> },
    { title: 'Key date', wide: true, cell: dateOf },
    { title: 'Left to use', sort: 'balance', figure: true, wide: Boolean(address.uncovered), cell: fundsOf },
    {
      title: 'Uncovered',
      sort: 'uncovered',
      figure: true,
      wide: !address.uncovered,
      cell: ({ uncovered, unit }) => <Money amount={isZero(uncovered) ? null : uncovered} unit={unit} />,
    },
  ];
}
