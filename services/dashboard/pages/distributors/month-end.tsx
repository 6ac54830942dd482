/** A month's end for every distributor at once: its invoices, and the report on prepaid balances. */
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { IssuePreview, MonthEndRow } from '@server/services/http/schemas/billing';
import { capitalised, counted, titleOf } from '../../../../domain/words';
import { Problem, path, post, withParams } from '../../api/client';
import { useAll } from '../../api/queries';
import type { Result } from '../../api/types';
import { monthAfter, monthFromNow, monthText } from '../../format/dates';
import { amountText, isZero } from '../../format/figures';
import { FormDialog } from '../../forms/form-dialog';
import { Opener } from '../../forms/opener';
import { useIsOperator, useIsStaff } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { Download } from '../../ui/download';
import { Page } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import { type Column, Table } from '../../ui/table';
import { useDistributorName, usePlanName } from '../names';
import { Sums, monthPage } from './figures';
import { ISSUING, SetRate } from './issuing';

const FIGURES = ['opening', 'topUps', 'adjustments', 'transfers', 'usage', 'fees', 'breakage', 'closing'] as const;

function IssueAll({ month, ready }: { month: string; ready: readonly IssuePreview[] }): ReactNode {
  const send = async (_values: unknown, id: string): Promise<ReactNode> => {
    const commands = ready.map(({ distributor }) => ({ id, type: 'issue-invoice', distributor, month }));
    const results = await post<Result[]>('/commands', commands);
    const count = counted(results.flatMap(({ numbers = [] }) => numbers).length, 'invoice');
    const refused = results.find(({ status }) => status === 'refused');
    if (refused) throw new Problem(409, `${count} issued, but ${refused.message}`, refused.code);
    return `${count} issued.`;
  };
  const count = counted(ready.flatMap(({ estimates }) => estimates).length, 'invoice');
  return (
    <Opener label="Issue all" primary hidden={ready.length === 0}>
      {(close) => (
        <FormDialog
          title={`Issue the invoices for ${monthText(month)}`}
          about={`${count} for ${counted(ready.length, 'distributor')}. ${ISSUING}`}
          action="Issue"
          send={send}
          onClose={close}
        />
      )}
    </Opener>
  );
}

function stateOf({ refusal, warnings }: IssuePreview): ReactNode {
  if (refusal?.code === 'already-issued') return 'Issued';
  if (refusal?.code === 'month-running') return <span className="muted">The month is still running</span>;
  if (refusal?.code === 'nothing-to-invoice') return <span className="muted">Nothing to invoice</span>;
  return (
    <>
      {refusal ? capitalised(refusal.message) : 'Ready'}
      {warnings.map(({ message }) => (
        <span className="sub" key={message}>
          {capitalised(message)}
        </span>
      ))}
    </>
  );
}

function Invoices({ month }: { month: string }): ReactNode {
  const previews = useAll<IssuePreview>(path`/months/${month}/invoices`);
  const [all, nameOf] = [previews.data ?? [], useDistributorName()];
  const actions = useIsOperator() && (
    <>
      <SetRate estimates={all.flatMap(({ estimates }) => estimates)} />
      <IssueAll month={month} ready={all.filter(({ refusal }) => !refusal)} />
    </>
  );
  const columns: Column<IssuePreview>[] = [
    { title: 'Distributor', cell: (row) => <Link to={monthPage(row)}>{nameOf(row.distributor)}</Link> },
    { title: 'State', cell: stateOf },
    {
      title: 'To issue',
      figure: true,
      cell: ({ estimates }) => <Sums sums={estimates.map(({ total, currency }) => ({ amount: total, currency }))} />,
    },
  ];
  return (
    <Card title="Invoices" about="What issuing would do now" actions={actions}>
      <Loaded query={previews}>
        {(rows) =>
          rows.length > 0 ? (
            <Table label="Invoices" columns={columns} rows={rows} />
          ) : (
            <Empty title="There are no distributors yet" />
          )
        }
      </Loaded>
    </Card>
  );
}

function figureColumn(name: (typeof FIGURES)[number]): Column<MonthEndRow> {
  return {
    title: name === 'topUps' ? 'Top-ups' : titleOf(name),
    figure: true,
    wide: name !== 'closing',
    cell: (row) =>
      isZero(row[name]) && isZero(row.units?.[name]) ? (
        <span className="muted">–</span>
      ) : (
        <>
          {amountText(row[name], row.currency)}
          {row.units && <span className="sub">{amountText(row.units[name], 'units')}</span>}
        </>
      ),
  };
}

function Balances({ month }: { month: string }): ReactNode {
  const url = path`/months/${month}/balances`;
  const [nameOf, planName] = [useDistributorName(), usePlanName()];
  const holder: Column<MonthEndRow> = {
    title: 'Distributor and plan',
    cell: ({ distributor, plan, currency }) => (
      <>
        {nameOf(distributor)}
        <span className="sub">{`${planName(plan)} · ${currency}`}</span>
      </>
    ),
  };
  const download = <Download label="CSV" path={url} params={{ format: 'csv' }} fileName={`month-end-${month}.csv`} />;
  const isRare = (name: string): boolean => name === 'adjustments' || name === 'transfers';
  return (
    <Card
      title="Prepaid balances"
      about="Units are valued at their lot’s price, with the units beneath"
      actions={download}
    >
      <Loaded query={useAll<MonthEndRow>(url)}>
        {(rows) => {
          const shown = FIGURES.filter(
            (name) => !isRare(name) || rows.some((row) => !isZero(row[name]) || !isZero(row.units?.[name])),
          );
          if (rows.length === 0) return <Empty title="No account had a balance in this month" />;
          return <Table label="Prepaid balances" columns={[holder, ...shown.map(figureColumn)]} rows={rows} />;
        }}
      </Loaded>
    </Card>
  );
}

export function MonthEndPage(): ReactNode {
  const [{ month: wanted = '' }] = useAddress();
  const month = /^\d{4}-(0[1-9]|1[0-2])$/.test(wanted) ? wanted : monthFromNow(-1);
  const isStaff = useIsStaff();
  const other = (months: number, label: string): ReactNode => (
    <Link className="button" to={withParams('/month-end', { month: monthAfter(month, months) })}>
      {label}
    </Link>
  );
  const actions = (
    <>
      {other(-1, '‹ Earlier')}
      {month < monthFromNow(0) && other(1, 'Later ›')}
    </>
  );
  return (
    <Page
      title={`Month end: ${monthText(month)}`}
      back={isStaff ? ['Distributors', '/distributors'] : undefined}
      actions={actions}
    >
      {isStaff && <Invoices month={month} />}
      <Balances month={month} />
    </Page>
  );
}
