import type { ReactNode } from 'react';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Account, Plan } from '../../api/types';
import { CommandDialog } from '../../forms/command-dialog';
import { Opener } from '../../forms/opener';
import { useMe } from '../../shell/me';
import { usePlans } from '../names';
import { ACCOUNT_FORMS, type FormContext } from './account-forms';

/** The commands that this key may send, that the plan has, and that make sense in the account's status. */
export function Actions({ account }: { account: Account }): ReactNode {
  const me = useMe();
  const plans = usePlans();
  // The old plan stands in while a new one loads, or a change of plan would close its own form before it is read.
  const { data: plan } = useGet<Plan>(path`/plans/${account.plan}`, {}, { keepPrevious: true });
  if (!plan || me.commands.length === 0) return null;
  const context: FormContext = { account, plan, plans, isOperator: me.role === 'operator' };
  const forms = ACCOUNT_FORMS.filter(
    ({ type, onEveryPlan }) => me.commands.includes(type) && (onEveryPlan || plan.commands.includes(type)),
  );
  const offered = forms.filter((form) => form.statuses.includes(account.status) && (form.applies?.(context) ?? true));
  return (
    <div className="row actions" role="group" aria-label="Actions">
      {forms.map((form) => (
        <Opener
          key={form.type}
          label={form.label}
          primary={form.isMain && form === offered[0]}
          hidden={!offered.includes(form)}
        >
          {(close) => (
            <CommandDialog
              title={`${form.label}: ${account.account}`}
              about={form.about}
              action={form.action ?? form.label}
              done={form.done}
              command={{ type: form.type, account: account.account }}
              fields={form.toCommand}
              onClose={close}
            >
              {form.fields?.(context)}
            </CommandDialog>
          )}
        </Opener>
      ))}
    </div>
  );
}
