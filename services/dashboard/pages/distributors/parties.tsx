/** The forms for who sells and who buys. */
import type { ReactNode } from 'react';
import type { Seller } from '@server/services/http/schemas/billing';
import { useGet } from '../../api/queries';
import type { Distributor } from '../../api/types';
import { CommandButton } from '../../forms/command-button';

export function AddDistributor(): ReactNode {
  return (
    <CommandButton
      type="register-distributor"
      primary
      action="Add"
      done="The distributor is added."
      omit={['at', 'peppolId', 'taxCategory']}
      adjust={{ distributor: { label: 'Short name', help: 'by which commands and files name it' } }}
    />
  );
}

export function AmendDistributor({ details: { distributor, ...initial } }: { details: Distributor }): ReactNode {
  return (
    <CommandButton
      type="amend-distributor"
      about="Invoices that are issued from then on have the new details. Those already issued stay as they are."
      action="Save"
      done="The details are changed."
      given={{ distributor }}
      initial={initial}
    />
  );
}

export function SetSeller(): ReactNode {
  const { data } = useGet<Seller>('/seller');
  const seller = data?.seller ?? undefined;
  return (
    data && (
      <CommandButton
        type="set-seller"
        about="Who sends the invoices, and how to pay them. Those already issued stay as they are."
        action="Save"
        done="The seller is set."
        initial={seller}
      />
    )
  );
}
