import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { path } from '../../api/client';
import { useAll } from '../../api/queries';
import type { InvoiceSummary } from '../../api/types';
import { monthAfter, monthFromNow, monthText } from '../../format/dates';
import { Card } from '../../ui/card';
import { Page } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import { useDistributorName } from '../names';
import { InvoiceCard } from './invoice-card';
import { Issuing } from './issuing';

/** A distributor's invoices for one month: one for each currency and tax treatment. */
export function InvoicesPage(): ReactNode {
  const { distributor = '', month = '' } = useParams();
  const invoices = useAll<InvoiceSummary>(path`/distributors/${distributor}/invoices`, { month });
  const isMonth = /^\d{4}-(0[1-9]|1[0-2])$/.test(month);
  const other = (months: number, label: string): ReactNode => (
    <Link className="button" to={path`/distributors/${distributor}/invoices/${monthAfter(month, months)}`}>
      {label}
    </Link>
  );
  const actions = isMonth && (
    <>
      {other(-1, '‹ Earlier')}
      {month < monthFromNow(0) && other(1, 'Later ›')}
      <Issuing distributor={distributor} month={month} invoices={invoices.data ?? []} />
    </>
  );
  return (
    <Page
      title={isMonth ? `Invoices for ${monthText(month)}` : 'Invoices'}
      back={[useDistributorName()(distributor), path`/distributors/${distributor}`]}
      actions={actions}
    >
      <Loaded query={invoices}>
        {(rows) =>
          rows.length > 0 ? (
            rows.map((invoice) => <InvoiceCard key={invoice.id} invoice={invoice} />)
          ) : (
            <Card>
              <Empty title="There is nothing to invoice for this month" />
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}
