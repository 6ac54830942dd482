/** What the pages of billing share. */
import type { ReactNode } from 'react';
import type { Receivable } from '@server/services/http/schemas/billing';
import { titleOf } from '../../../../domain/words';
import { path } from '../../api/client';
import type { InvoiceSummary } from '../../api/types';
import { isZero } from '../../format/figures';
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

const TONES: Record<string, string> = { paid: 'good', 'part-paid': 'warn', overdue: 'bad' };

export function PaymentStatus({ invoice: { paymentStatus, voids } }: { invoice: InvoiceSummary }): ReactNode {
  const words = voids === undefined ? paymentStatus && titleOf(paymentStatus) : `Voids ${voids}`;
  return words && <span className={`badge ${TONES[paymentStatus ?? ''] ?? ''}`}>{words}</span>;
}
