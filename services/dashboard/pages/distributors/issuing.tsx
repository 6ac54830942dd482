import type { ReactNode } from 'react';
import type { InvoiceSummary } from '../../api/types';
import { monthFromNow, monthText } from '../../format/dates';
import { CommandButton } from '../../forms/command-button';

/** Sets the day's exchange rate where one of these estimates lacks it. */
export function SetRate({ estimates }: { estimates: readonly InvoiceSummary[] }): ReactNode {
  const [missing] = estimates.flatMap(({ currency: from, payableIn, payable, taxInYen }) => {
    if (payableIn !== null && payable === null) return { from, to: payableIn };
    return taxInYen === null ? { from, to: 'JPY' } : [];
  });
  return (
    <CommandButton
      type="set-exchange-rate"
      label="Set today’s rate"
      hidden={!missing}
      title="Set today’s exchange rate"
      about="An invoice is converted at the rate of its day of issue. The rate applies to every distributor."
      action="Set"
      done="Today’s rate is set."
      given={missing}
      omit={['at']}
      adjust={{ rate: { label: `${missing?.to} for one ${missing?.from}` } }}
    />
  );
}

export const ISSUING =
  'They are numbered, and can then only be voided. Anything that arrives later goes on the next invoice.';

export function Issuing({
  distributor,
  month,
  invoices,
}: {
  distributor: string;
  month: string;
  invoices: readonly InvoiceSummary[];
}): ReactNode {
  const estimates = invoices.filter(({ status }) => status === 'estimate');
  return (
    <>
      <SetRate estimates={estimates} />
      <CommandButton
        type="issue-invoice"
        label="Issue"
        primary
        hidden={month >= monthFromNow(0) || estimates.length === 0}
        title={`Issue the invoices for ${monthText(month)}`}
        about={ISSUING}
        action="Issue"
        done="The invoices are issued."
        given={{ distributor, month }}
        omit={['at']}
      />
    </>
  );
}
