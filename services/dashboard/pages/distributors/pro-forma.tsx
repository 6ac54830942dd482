import type { ReactNode } from 'react';
import { path, request } from '../../api/client';
import { FormDialog, type Values } from '../../forms/form-dialog';
import { Opener } from '../../forms/opener';
import { save } from '../../ui/download';
import { Input } from '../../ui/fields';

/** Downloads a request for payment, for an account that takes vouchers. */
export function ProFormaButton(): ReactNode {
  const send = async ({ account = '', vouchers, ...given }: Values, id: string): Promise<ReactNode> => {
    const reference = given.reference ?? `PF-${id.slice(3, 11).toUpperCase()}`;
    const response = await request(path`/accounts/${account}/pro-forma`, { vouchers, reference, format: 'pdf' });
    save(await response.blob(), `pro-forma-${reference}.pdf`);
    return `It is saved to your downloads. Once it is paid, load the vouchers with the payment reference ${reference}.`;
  };
  return (
    <Opener label="Pro forma">
      {(close) => (
        <FormDialog
          title="Make a pro forma"
          about="It asks for payment before vouchers are loaded, and records nothing."
          action="Download"
          send={send}
          onClose={close}
        >
          <Input label="Account" name="account" required />
          <Input label="Vouchers" name="vouchers" required hint="Such as bgan-500:2, bgan-50 for two and one." />
          <Input label="Reference" name="reference" optional hint="What the payer is to quote." />
        </FormDialog>
      )}
    </Opener>
  );
}
