/** What a command would change, from a dry run. */
import type { ReactNode } from 'react';
import { bytesText, capitalised, counted, titleOf } from '../../../domain/words';
import type { Account, CommandAnswer, Preview as Changes } from '../api/types';
import { dayText, monthText, timeText } from '../format/dates';
import { changeText, countText, isZero, moneyText, total } from '../format/figures';
import { useDistributorName } from '../pages/names';
import { Notice } from '../ui/notice';
import { Table } from '../ui/table';
import { resultWords } from './answer-words';

const MAX_ACCOUNTS_SHOWN = 5;
const MAX_CHARGES_SHOWN = 12;

/** These name the account or follow its clock, and so say nothing of the command. */
const UNSHOWN = ['account', 'family', 'asOf', 'currency', 'unit', 'daysLeft'];
const LABELS: Record<string, string> = { msisdn: 'Number', activationDueAt: 'Activation due' };

/** A figure of an account, read by its shape, so that those of a new family are shown too. */
function figureText(name: string, value: unknown, { unit }: Account): string | undefined {
  if (typeof value === 'number') return /bytes$/i.test(name) ? bytesText(value) : countText(value);
  if (Array.isArray(value))
    return value.every((each) => typeof each === 'string') ? value.join(', ') || undefined : countText(value.length);
  if (typeof value !== 'string') return undefined;
  if (name === 'status') return titleOf(value);
  if (['plan', 'distributor', 'msisdn'].includes(name)) return value;
  if (/^\d{4}-\d\d-\d\d/.test(value)) return value.includes('T') ? timeText(value) : dayText(value);
  return /^-?\d+(\.\d+)?$/.test(value) ? moneyText(value, unit) : value;
}

/** By label. A table of figures, such as a pool's networks, gives a row for each figure in it. */
function figuresOf(account: Account | null): Map<string, string | undefined> {
  const rowsOf = (figures: object, within: string[]): [string, string | undefined][] =>
    Object.entries(figures).flatMap(([name, value]: [string, unknown]) => {
      const label = [...within, LABELS[name] ?? titleOf(name.replace(/(?<=.)Bytes$/, ''))];
      if (typeof value === 'object' && value !== null && !Array.isArray(value)) return rowsOf(value, label);
      return account && !UNSHOWN.includes(name) ? [[label.join(' · '), figureText(name, value, account)]] : [];
    });
  return new Map(account && rowsOf(account, []));
}

function changedFigures({ before, after }: Changes['accounts'][number]): [string, string?, string?][] {
  const [was, now] = [figuresOf(before), figuresOf(after)];
  // With nothing held, what is available only repeats the balance.
  if (!before?.holds.length && !after?.holds.length) for (const figures of [was, now]) figures.delete('Available');
  const labels = [...new Set([...was.keys(), ...now.keys()])];
  const isNothing = (text?: string): boolean => text === undefined || /^0(\.0+)?( |$)/.test(text);
  return labels
    .filter((label) => was.get(label) !== now.get(label) && !(isNothing(was.get(label)) && isNothing(now.get(label))))
    .map((label) => [label, was.get(label), now.get(label)]);
}

function AccountChanges({ change }: { change: Changes['accounts'][number] }): ReactNode {
  const rows = changedFigures(change);
  if (rows.length === 0) return <p className="muted">No figure of {change.account} changes.</p>;
  return (
    <>
      {!change.after && <p>There would be no account {change.account}.</p>}
      <Table
        label={`Figures of ${change.account}`}
        rows={rows}
        columns={[
          { title: change.account, cell: ([label]) => label },
          { title: 'Before', figure: true, cell: ([, before]) => <span className="muted">{before ?? '–'}</span> },
          { title: 'After', figure: true, cell: ([, , after]) => <strong>{after ?? '–'}</strong> },
        ]}
      />
    </>
  );
}

function ChargeChanges({ charges }: Pick<Changes, 'charges'>): ReactNode {
  const nameOf = useDistributorName();
  if (charges.length === 0) return <p className="muted">No charge changes.</p>;
  const totals = [...new Set(charges.map(({ currency }) => currency))].map((unit) => ({
    unit,
    amount: total(charges.filter(({ currency }) => currency === unit).map(({ amount }) => amount)),
  }));
  const unlisted = charges.length - MAX_CHARGES_SHOWN;
  return (
    <>
      <Table
        label="Charges"
        rows={charges.slice(0, MAX_CHARGES_SHOWN)}
        columns={[
          {
            title: 'Charge',
            cell: ({ kind, month, distributor }) => (
              <>
                {titleOf(kind)}, {monthText(month)}
                <span className="sub">{nameOf(distributor)}</span>
              </>
            ),
          },
          {
            title: 'Before',
            figure: true,
            cell: ({ before, currency }) => (
              <span className="muted">{isZero(before) ? '–' : moneyText(before, currency)}</span>
            ),
          },
          {
            title: 'After',
            figure: true,
            cell: ({ after, currency }) => <strong>{isZero(after) ? '–' : moneyText(after, currency)}</strong>,
          },
        ]}
      />
      <p className="row between">
        Change in what is owed{unlisted > 0 && `, with ${counted(unlisted, 'more charge')}`}
        <strong>{totals.map(({ amount, unit }) => changeText(amount, unit)).join(', ')}</strong>
      </p>
    </>
  );
}

export function Preview({ answer }: { answer: CommandAnswer }): ReactNode {
  const { status, warnings = [], preview } = answer;
  const { accounts = [], accountCount = 0, charges = [] } = preview ?? {};
  const shown = accounts.slice(0, MAX_ACCOUNTS_SHOWN);
  const said =
    status === 'duplicate' ? ['It has been recorded already, and would change nothing.'] : resultWords(answer);
  return (
    <>
      <section className="preview" role="status" aria-label="Preview">
        <h3>Preview: nothing is recorded yet</h3>
        {said.length > 0 && <p>{said.join(' ')}</p>}
        {shown.map((change) => (
          <AccountChanges key={change.account} change={change} />
        ))}
        {accountCount > shown.length && <p>It reaches {counted(accountCount - shown.length, 'more account')}.</p>}
        {accountCount === 0 && charges.length === 0 ? (
          <p className="muted">It changes no account and no charge.</p>
        ) : (
          <ChargeChanges charges={charges} />
        )}
      </section>
      {warnings.map(({ code, message }, index) => (
        <Notice key={index} tone="warn">
          <strong>Warning.</strong> {capitalised(message)} <code>({code})</code>
        </Notice>
      ))}
    </>
  );
}
