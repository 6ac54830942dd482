import { type ReactNode, useState } from 'react';
import { path } from '../../api/client';
import { useAll } from '../../api/queries';
import type { Account, AccountEventView, Form } from '../../api/types';
import { Menu, type MenuItem } from '../../forms/menu';
import { useForms } from '../../shell/me';
import { Dialog } from '../../ui/dialog';
import { Loaded } from '../../ui/states';
import { AccountForm } from './account-form';
import { CorrectionDialog } from './corrections';
import { formsOf, usualOf } from './offers';

const OPENING: MenuItem = {
  title: 'Correct the opening',
  summary: 'replace its plan, distributor, number or date, or reverse it',
};

/** The commands that this key may send and that the account's family has. */
export function Actions({ account }: { account: Account }): ReactNode {
  const forms = formsOf(useForms(), account);
  const [open, setOpen] = useState<Form | MenuItem | 'more'>();
  if (forms.length === 0) return null;
  const usual = usualOf(forms, account);
  // A command that today's status refuses may still be right for an earlier day, if the key may date it.
  const more = forms.filter((form) => !usual.includes(form) && form.fields.some(({ name }) => name === 'at'));
  const close = (): void => setOpen(undefined);
  return (
    <div className="row actions" role="group" aria-label="Actions">
      {usual.map((form, index) => (
        <button key={form.type} className={index === 0 ? 'button primary' : 'button'} onClick={() => setOpen(form)}>
          {form.title}
        </button>
      ))}
      {more.length > 0 && (
        <button className="button" aria-haspopup="dialog" onClick={() => setOpen('more')}>
          More…
        </button>
      )}
      {open === 'more' && (
        <Dialog title={`More for ${account.account}`} onClose={close} broad>
          <Menu<MenuItem>
            items={[...more, OPENING].sort((a, b) => a.title.localeCompare(b.title))}
            onChoose={setOpen}
          />
        </Dialog>
      )}
      {open === OPENING && <OpeningCorrection account={account} onClose={close} />}
      {typeof open === 'object' && 'type' in open && <AccountForm account={account} form={open} onClose={close} />}
    </div>
  );
}

function OpeningCorrection({ account, onClose }: { account: Account; onClose: () => void }): ReactNode {
  const query = useAll<AccountEventView>(path`/accounts/${account.account}/events`, { type: 'account-opened' });
  const { command, at = '', title = '' } = query.data?.at(-1) ?? {};
  if (command) return <CorrectionDialog account={account} mistake={{ command, at, title }} onClose={onClose} />;
  return (
    <Dialog title={OPENING.title} onClose={onClose}>
      <Loaded query={query}>{() => null}</Loaded>
    </Dialog>
  );
}
