import type { ReactNode } from 'react';
import type { InvoiceSummary } from '../../api/types';
import { monthFromNow, monthText } from '../../format/dates';
import { CommandDialog } from '../../forms/command-dialog';
import { Opener } from '../../forms/opener';
import { useIsOperator } from '../../shell/me';
import { Input } from '../../ui/fields';

interface Props {
  distributor: string;
  month: string;
  invoices: readonly InvoiceSummary[];
}

/** Issues a month that has ended, and sets the day's exchange rate where an estimate lacks it. */
export function Issuing({ distributor, month, invoices }: Props): ReactNode {
  if (!useIsOperator()) return null;
  const mayIssue = month < monthFromNow(0) && invoices.some(({ status }) => status === 'estimate');
  const converted = invoices.find(({ payableIn }) => payableIn !== null);
  return (
    <>
      <Opener label="Set today’s rate" hidden={converted?.payable !== null}>
        {(close) => (
          <CommandDialog
            title="Set today’s exchange rate"
            about="An invoice is payable at the rate of its day of issue. The rate applies to every distributor."
            action="Set"
            done="Today’s rate is set."
            command={{ type: 'set-exchange-rate', from: converted?.currency, to: converted?.payableIn }}
            onClose={close}
          >
            <Input
              label={`${converted?.payableIn} for one ${converted?.currency}`}
              name="rate"
              inputMode="decimal"
              required
            />
          </CommandDialog>
        )}
      </Opener>
      <Opener label="Issue" primary hidden={!mayIssue}>
        {(close) => (
          <CommandDialog
            title={`Issue the invoices for ${monthText(month)}`}
            about="They are numbered, and can never be changed. Anything that arrives later goes on the next invoice."
            action="Issue"
            done="The invoices are issued."
            command={{ type: 'issue-invoice', distributor, month }}
            onClose={close}
          />
        )}
      </Opener>
    </>
  );
}
