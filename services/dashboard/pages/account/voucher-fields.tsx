import { type ReactNode, useState } from 'react';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Plan, PlanSummary } from '../../api/types';
import { amountText } from '../../format/figures';
import type { Values } from '../../forms/form-dialog';
import { Input, Select } from '../../ui/fields';
import { Loaded } from '../../ui/states';

interface VoucherTerms {
  vouchers: Record<string, { price?: string }>;
  paymentFirst?: boolean;
  payableIn?: string;
}

/** From the form's fields to the command's. */
export function vouchersOf(values: Values): object {
  const vouchers = Object.entries(values)
    .filter(([name, count]) => name.startsWith('count:') && Number(count) > 0)
    .map(([name, count]) => {
      const voucher = name.slice('count:'.length);
      return { voucher, count: Number(count), price: values[`price:${voucher}`] };
    });
  return { plan: values.plan, vouchers, paymentRef: values.paymentRef, paid: values.paid };
}

/** A count and a price for each voucher of the plan. With `targets`, the plan is chosen too. */
export function VoucherFields({ plan: first, targets }: { plan: string; targets?: PlanSummary[] }): ReactNode {
  const [chosen, choose] = useState(first);
  const fieldsOf = ({ terms, currency }: Plan): ReactNode => {
    const { vouchers, paymentFirst, payableIn } = terms as unknown as VoucherTerms;
    return (
      <>
        <div className="vouchers">
          <small>Voucher</small>
          <small>Count</small>
          <small>Price each ({currency})</small>
          {Object.entries(vouchers).map(([voucher, { price }]) => (
            <div key={voucher}>
              <span>{voucher}</span>
              <input
                name={`count:${voucher}`}
                aria-label={`Count of ${voucher}`}
                type="number"
                min={0}
                placeholder="0"
              />
              <input
                name={`price:${voucher}`}
                aria-label={`Price of ${voucher}`}
                inputMode="decimal"
                placeholder={price ? amountText(price, currency) : 'needed'}
              />
            </div>
          ))}
        </div>
        {paymentFirst && !targets && <Input label="Payment reference" name="paymentRef" required />}
        {payableIn && !targets && (
          <Input
            label={`Received (${payableIn})`}
            name="paid"
            inputMode="decimal"
            hint="Optional. The invoice then lists the load as settled."
          />
        )}
      </>
    );
  };
  return (
    <>
      {targets && (
        <Select
          label="New plan"
          name="plan"
          choices={targets.map(({ plan, name }) => [plan, name])}
          value={chosen}
          onChange={({ target }) => choose(target.value)}
        />
      )}
      <Loaded query={useGet<Plan>(path`/plans/${chosen}`)}>{fieldsOf}</Loaded>
    </>
  );
}
