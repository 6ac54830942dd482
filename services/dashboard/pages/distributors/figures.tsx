/** What the pages of billing share. */
import type { ReactNode } from 'react';
import type { Receivable } from '@server/services/http/schemas/billing';
import { path } from '../../api/client';
import type { InvoiceSummary } from '../../api/types';
import { isZero } from '../../format/figures';
import { Badge } from '../../ui/badge';
import { Money } from '../../ui/money';

export const monthPage = ({ distributor, month }: Pick<InvoiceSummary, 'distributor' | 'month'>): string =>
  path`/distributors/${distributor}/invoices/${month}`;

/** One above the other, since currencies are never added together. Those that are nothing are left out. */
export function Sums({ sums }: { sums: readonly { amount: string; currency: string }[] }): ReactNode {
  const shown = sums.filter(({ amount }) => !isZero(amount));
  if (shown.length === 0) return <span className="muted">–</span>;
  return shown.map(({ amount, currency }, index) => (
    <div key={index}>
      <Money amount={amount} unit={currency} />
    </div>
  ));
}

export function Owed({
  receivables,
  what,
}: {
  receivables: readonly Receivable[];
  what: 'outstanding' | 'overdue';
}): ReactNode {
  return <Sums sums={receivables.map((each) => ({ amount: each[what], currency: each.currency }))} />;
}

export function PaymentStatus({ invoice: { paymentStatus, voids } }: { invoice: InvoiceSummary }): ReactNode {
  return paymentStatus && <Badge status={voids === undefined ? paymentStatus : `voids ${voids}`} />;
}
