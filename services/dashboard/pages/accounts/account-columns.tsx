import type { ReactNode } from 'react';
import type { SummarisedAccount } from '../../api/types';
import { isZero } from '../../format/figures';
import { useIsStaff } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Badge } from '../../ui/badge';
import { FigureValue } from '../../ui/figure-value';
import { Money } from '../../ui/money';
import type { Column } from '../../ui/table';
import { Day } from '../../ui/time';
import { AccountLink, useDistributorName, usePlanName } from '../names';

function fundsOf({ summary: { funds } }: SummarisedAccount): ReactNode {
  return (
    <>
      <FigureValue figure={funds} />
      {funds.value !== null && <span className="sub">{funds.label.toLowerCase()}</span>}
    </>
  );
}

function dateOf({ summary: { keyDate } }: SummarisedAccount): ReactNode {
  return (
    keyDate.value && (
      <>
        <Day day={keyDate.value} />
        <span className="sub">{keyDate.label}</span>
      </>
    )
  );
}

export function useAccountColumns(): (Column<SummarisedAccount> | false)[] {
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
