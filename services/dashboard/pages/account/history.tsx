import type { ReactNode } from 'react';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import type { Account, AccountEventView } from '../../api/types';
import { isZero, total } from '../../format/figures';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Segments } from '../../ui/segments';
import { Empty } from '../../ui/states';
import { Day } from '../../ui/time';
import { HistoryEntry } from './history-entry';
import { type HistoryRow, historyRows } from './history-rows';
import { useWhen } from './when';

const CORRECTIONS = 'outcome-corrected,usage-reversed';
const VIEWS: Record<string, { title: string; type?: string }> = {
  all: { title: 'All' },
  funds: {
    title: 'Funds',
    type: 'activated,topped-up,vouchers-loaded,account-converted,balance-adjusted,pack-bought,capacity-added',
  },
  calendar: {
    title: 'Calendar',
    type: 'period-ended,grace-ended,validity-ended,units-expired,segment-ended,month-ended,packs-renewed',
  },
  corrections: { title: 'Corrections', type: CORRECTIONS },
};

/** As it stands after its corrections. */
function figureOf({ first, corrections }: HistoryRow, field: 'balance' | 'charged'): string {
  const latest = corrections.at(-1)?.correction;
  const outcome = latest ? latest.now : first?.outcome;
  return total(
    field === 'balance' ? Object.values(outcome?.balance ?? {}) : (outcome?.charges ?? []).map(({ amount }) => amount),
  );
}

export function History({ account }: { account: Account }): ReactNode {
  const [{ show = 'all' }, change] = useAddress();
  const wanted = VIEWS[show]?.type;
  // Whatever is shown comes with its corrections.
  const type = wanted && `${wanted},${CORRECTIONS}`;
  const events = useList<AccountEventView>(path`/accounts/${account.account}/events`, {
    ...useWhen(),
    type,
    order: 'desc',
    limit: 30,
  });
  const isWanted = ({ first, entry }: HistoryRow): boolean =>
    first !== undefined || (show === 'calendar' ? entry.rule !== undefined : show !== 'funds');
  const list = { ...events, data: events.data && historyRows(events.data).filter(isWanted) };
  const hasBalance = account.balance !== undefined;
  const views = (
    <Segments
      label="Show"
      choices={Object.entries(VIEWS).map(([view, { title }]) => [view, title])}
      value={show}
      onChange={(to) => change({ show: to })}
    />
  );
  return (
    <Card title="History" about="Amounts are as they stand after corrections. Times are in UTC." actions={views}>
      <List
        label="History"
        list={list}
        empty={<Empty title="Nothing of this kind has happened" />}
        columns={[
          {
            title: 'When',
            wide: true,
            cell: ({ entry }) => (
              <>
                <Day day={entry.at} />
                <span className="sub">{entry.at.slice(11, 16)}</span>
              </>
            ),
          },
          { title: 'What happened', cell: (row) => <HistoryEntry row={row} account={account} /> },
          hasBalance && {
            title: 'Change',
            figure: true,
            cell: (row) => <Money amount={figureOf(row, 'balance')} unit={account.unit} signed />,
          },
          {
            title: 'Charged',
            figure: true,
            wide: hasBalance,
            cell: (row) => (
              <Money
                amount={isZero(figureOf(row, 'charged')) ? null : figureOf(row, 'charged')}
                unit={account.currency}
              />
            ),
          },
        ]}
      />
    </Card>
  );
}
