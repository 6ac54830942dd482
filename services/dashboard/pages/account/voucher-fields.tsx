import { type ReactNode, useState } from 'react';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Plan } from '../../api/types';
import { amountText } from '../../format/figures';
import { Loaded } from '../../ui/states';

interface Row {
  voucher: string;
  count?: number;
  price?: string;
}

/** A count and a price for each voucher of the plan. Those of `initial` come first, since lots are made in order. */
export function VoucherFields({ plan, initial }: { plan: string; initial: unknown }): ReactNode {
  const loaded = (Array.isArray(initial) ? (initial as Row[]) : []).map((row) => ({ count: 1, ...row }));
  const fieldsOf = ({ terms, currency }: Plan): ReactNode => {
    const offered = terms.vouchers as Record<string, { price?: string }>;
    const others = Object.keys(offered).filter((voucher) => !loaded.some((row) => row.voucher === voucher));
    return (
      <div className="vouchers">
        <small>Voucher</small>
        <small>Count</small>
        <small>Price each ({currency})</small>
        {[...loaded, ...others.map((voucher) => ({ voucher }))].map((row, index) => {
          const listed = offered[row.voucher]?.price;
          return (
            <VoucherRow
              key={index}
              row={row}
              prefix={`vouchers.${index}.`}
              listed={listed ? amountText(listed, currency) : 'needed'}
            />
          );
        })}
      </div>
    );
  };
  return <Loaded query={useGet<Plan>(path`/plans/${plan}`)}>{fieldsOf}</Loaded>;
}

/** Only a row with a count has names on its inputs, and so is sent. */
function VoucherRow({
  row: { voucher, count, price },
  prefix,
  listed,
}: {
  row: Row;
  prefix: string;
  listed: string;
}): ReactNode {
  const [isWanted, setWanted] = useState(count !== undefined);
  const nameOf = (field: string): string | undefined => (isWanted ? prefix + field : undefined);
  return (
    <div>
      <span>{voucher}</span>
      <input type="hidden" name={nameOf('voucher')} value={voucher} />
      <input
        name={nameOf('count')}
        aria-label={`Count of ${voucher}`}
        type="number"
        min={0}
        placeholder="0"
        defaultValue={count}
        onChange={({ target }) => setWanted(target.valueAsNumber > 0)}
      />
      <input
        name={nameOf('price')}
        aria-label={`Price of ${voucher}`}
        inputMode="decimal"
        placeholder={listed}
        defaultValue={price}
      />
    </div>
  );
}
