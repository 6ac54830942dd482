import type { ReactNode } from 'react';
import { CommandDialog } from '../../forms/command-dialog';
import { Opener } from '../../forms/opener';
import { useIsOperator } from '../../shell/me';
import { type Choice, Input, Select, UNCHOSEN } from '../../ui/fields';
import { useDistributorChoices, usePlans } from '../names';

export function OpenAccount(): ReactNode {
  const [plans, distributors] = [usePlans(), useDistributorChoices()];
  if (!useIsOperator()) return null;
  return (
    <Opener label="Open an account" primary>
      {(close) => (
        <CommandDialog
          title="Open an account"
          action="Open"
          done="The account is open, and idle until it is activated."
          command={{ type: 'open-account' }}
          onClose={close}
        >
          <Input label="Account" name="account" required />
          <Select
            label="Plan"
            name="plan"
            required
            choices={[UNCHOSEN, ...plans.map(({ plan, name }): Choice => [plan, name])]}
          />
          <Select
            label="Distributor"
            name="distributor"
            required
            choices={[UNCHOSEN, ...distributors]}
            hint={distributors.length === 0 && 'Add a distributor first.'}
          />
          <Input label="Number" name="msisdn" type="tel" hint="Optional, but an Iridium account needs one." />
        </CommandDialog>
      )}
    </Opener>
  );
}
