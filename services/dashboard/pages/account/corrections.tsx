/** The ways to put right a command that an account has accepted. */
import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import type { Account, EntryInput, Form } from '../../api/types';
import { timeText } from '../../format/dates';
import type { CommandOptions } from '../../forms/command-form';
import { Menu, type MenuItem } from '../../forms/menu';
import type { Fields } from '../../forms/values';
import { useForms } from '../../shell/me';
import { Dialog } from '../../ui/dialog';
import { AccountForm } from './account-form';
import { correctingOf } from './history-rows';

/** An entry that still stands. */
export interface Mistake {
  command: NonNullable<EntryInput['command']>;
  at: string;
  title: string;
  /** The plan that the account was on. */
  plan?: string;
}

interface Correction extends MenuItem {
  form: Form;
  options: CommandOptions;
}

const REVERSIBLE = ['opening', 'entry', 'usage'];

const has = (form: Form, field: string): boolean => form.fields.some(({ name }) => name === field);

function reversal(forms: readonly Form[], account: string, { command: { id, type }, title }: Mistake): Correction[] {
  const isRecord = type === 'rate-usage';
  const form = forms.find((each) => each.type === (isRecord ? 'reverse-usage' : 'reverse-command'));
  if (!form) return [];
  const options: CommandOptions = {
    title: `Reverse: ${title}`,
    about:
      type === 'open-account'
        ? 'The account goes from every list, and its name may be opened again. Its usage waits in suspense.'
        : undefined,
    action: 'Reverse',
    done: 'It is reversed.',
    given: { account, [isRecord ? 'usage' : 'command']: id },
    omit: ['at'],
  };
  return [{ title: 'Reverse', summary: 'it should never have been sent', form, options }];
}

/** Both send the command's own form again, filled in from the entry. */
function resendings(form: Form, account: string, { command, at, title }: Mistake): Correction[] {
  const { amendment = 0, replaces } = correctingOf({ command });
  const hasOwnReason = form.fields.some(({ name, required }) => name === 'reason' && required);
  const initial: Fields = { ...command, at, ...(!hasOwnReason && { reason: undefined }) };
  // A record that named a SIM must go on doing so, or it would no longer follow that SIM to another account.
  const address = form.bySim && initial.sim ? { account: undefined, sim: initial.sim } : { account };
  const replacement: CommandOptions = {
    title: `Replace: ${title}`,
    about: 'The entry is reversed, and this one is accepted in its place, in one step.',
    action: 'Replace',
    done: 'It is replaced.',
    given: { ...address, replaces: command.id },
    initial,
    adjust: {
      reason: { required: true },
      pin: { help: 'only its hash was kept, so give it again, or give the right one' },
    },
  };
  const amending: CommandOptions = {
    title: `Amend: ${title}`,
    about: 'The record keeps its id, and is rated again with these figures.',
    action: 'Amend',
    done: 'The record is amended.',
    given: { ...address, id: command.id, amendment: amendment + 1, replaces },
    initial,
    adjust: { reason: { required: replaces !== undefined } },
  };
  return [
    has(form, 'amendment') && {
      title: 'Amend',
      summary: 'the network has sent other figures for this record',
      form,
      options: amending,
    },
    has(form, 'replaces') && {
      title: 'Replace',
      summary: 'it should have been sent with other details, or another time',
      form,
      options: replacement,
    },
  ].filter((correction) => correction !== false);
}

/** None, for a key that may correct nothing, or an entry such as a reservation that has no figures of its own. */
export function correctionsOf(forms: readonly Form[], account: string, mistake: Mistake): Correction[] {
  const form = forms.find(({ type }) => type === mistake.command.type);
  if (!form || !REVERSIBLE.includes(form.handling)) return [];
  return [...resendings(form, account, mistake), ...reversal(forms, account, mistake)];
}

interface Props {
  account: Account;
  mistake: Mistake;
  /** The title of a correction, to open its form at once. */
  chosen?: string;
  onClose: () => void;
}

/** Asks how the entry is to be put right, and then shows that form. */
export function CorrectionDialog({ account, mistake, chosen: first, onClose }: Props): ReactNode {
  const corrections = correctionsOf(useForms(), account.account, mistake);
  const [chosen, choose] = useState(corrections.find(({ title }) => title === first));
  const navigate = useNavigate();
  if (!chosen)
    return (
      <Dialog title={`Correct: ${mistake.title}`} onClose={onClose}>
        <p className="muted">{`${mistake.command.id}, of ${timeText(mistake.at)} UTC. You see what would change before anything is recorded.`}</p>
        <Menu<Correction> items={corrections} onChoose={choose} />
      </Dialog>
    );
  const endsAccount = mistake.command.type === 'open-account' && chosen.form.handling === 'reversal';
  const close = (wasSent: boolean): void => (wasSent && endsAccount ? void navigate('/accounts') : onClose());
  return <AccountForm account={account} form={chosen.form} plan={mistake.plan} {...chosen.options} onClose={close} />;
}
