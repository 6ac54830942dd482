import { type ReactNode, useState } from 'react';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import type { Account, AccountEventView } from '../../api/types';
import { isZero, total } from '../../format/figures';
import { useCommandEvents, useForms } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Segments } from '../../ui/segments';
import { Empty } from '../../ui/states';
import { Day } from '../../ui/time';
import { useRules } from '../names';
import { CorrectionDialog, type Mistake, correctionsOf } from './corrections';
import { HistoryEntry } from './history-entry';
import { type HistoryRow, correctingOf, historyRows } from './history-rows';
import { isPresent, useWhen } from './when';

const CORRECTIONS = ['outcome-corrected', 'usage-reversed', 'command-reversed'];

interface View {
  title: string;
  /** The types of event to read, beside corrections. All, if there are none. */
  types?: string[];
  has: (row: HistoryRow) => boolean;
}

function isCorrection({ entry, corrections, fate }: HistoryRow): boolean {
  const { replaces, backdate, command } = correctingOf(entry);
  return corrections.length > 0 || [fate, replaces, backdate, command].some(Boolean);
}

function useViews({ plan }: Account): Record<string, View> {
  const commands = useCommandEvents();
  const isCommand = ({ entry: { command } }: HistoryRow): boolean => command !== undefined && !('service' in command);
  return {
    all: { title: 'All', has: () => true },
    commands: { title: 'Commands', types: commands, has: isCommand },
    calendar: { title: 'Calendar', types: Object.keys(useRules(plan)), has: ({ entry }) => entry.rule !== undefined },
    corrections: { title: 'Corrections', types: commands, has: isCorrection },
  };
}

function mistakeIn({ entry: { command, at }, first, corrections, fate }: HistoryRow): Mistake | undefined {
  const event = corrections.at(-1) ?? first;
  if (!command || !event || fate) return undefined;
  return { command, at, title: event.title ?? command.id, plan: (event.correction?.now ?? event.outcome)?.plan };
}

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
  const [views, forms, when] = [useViews(account), useForms(), useWhen()];
  const [correcting, correct] = useState<Mistake>();
  const view = views[show];
  const type = view?.types && [...view.types, ...CORRECTIONS].join(',');
  const events = useList<AccountEventView>(path`/accounts/${account.account}/events`, {
    ...when,
    type,
    order: 'desc',
    limit: 30,
  });
  const list = { ...events, data: events.data && historyRows(events.data).filter((row) => view?.has(row) ?? true) };
  const entryOf = (row: HistoryRow): ReactNode => {
    const mistake = isPresent(when) ? mistakeIn(row) : undefined;
    const isCorrectable = mistake && correctionsOf(forms, account.account, mistake).length > 0;
    return <HistoryEntry row={row} account={account} onCorrect={isCorrectable ? () => correct(mistake) : undefined} />;
  };
  const hasBalance = account.balance !== undefined;
  const chooser = (
    <Segments
      label="Show"
      choices={Object.entries(views).map(([name, { title }]) => [name, title])}
      value={show}
      onChange={(to) => change({ show: to })}
    />
  );
  return (
    <Card title="History" about="Amounts are as they stand after corrections. Times are in UTC." actions={chooser}>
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
          { title: 'What happened', cell: entryOf },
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
      {correcting && <CorrectionDialog account={account} mistake={correcting} onClose={() => correct(undefined)} />}
    </Card>
  );
}
