/** The form of any command. Its fields, labels and help are those of the command's declaration. */
import { Fragment, type ReactNode, useState } from 'react';
import { capitalised } from '../../../domain/words';
import { Problem, post } from '../api/client';
import type { CommandAnswer, Form, FormField } from '../api/types';
import { planChoices, useDistributorChoices, usePlans } from '../pages/names';
import type { Choice } from '../ui/fields';
import { Dependents } from './dependents';
import { Field } from './field';
import { FormDialog, type Values } from './form-dialog';
import { refusalWords, resultWords } from './answer-words';
import { Preview } from './preview';
import { type Fields, readFields } from './values';

export interface CommandOptions {
  title?: string;
  about?: ReactNode;
  /** The label of the button that sends it. */
  action?: string;
  done?: string;
  /** Fields that are fixed, and so not shown. */
  given?: Fields;
  /** Fields that are filled in. */
  initial?: Fields;
  omit?: readonly string[];
  choices?: Record<string, readonly Choice[] | undefined>;
  /** Changes to the words of a field, or to whether it is required. */
  adjust?: Record<string, Partial<FormField>>;
  /** Controls made by hand, which name their inputs as `readFields` expects. `values` are those typed so far. */
  controls?: Record<string, (values: Values) => ReactNode>;
  /** Whether a dry run comes before the confirmation. It does for a command on an account, unless this says not. */
  previewed?: boolean;
  /** Shown after the fields. */
  children?: ReactNode;
}

/** A form has these only when it corrects something, and then they are given, or offered after a refusal. */
const CORRECTING = ['replaces', 'backdate', 'amendment', 'cascade', 'forget'];

const MAX_FIELDS_IN_A_COLUMN = 7;

/** The flag that overcomes each refusal, in a form that has it. */
const REMEDIES: Record<string, string> = { backdated: 'backdate', 'has-dependents': 'cascade' };

const fieldNamed = ({ fields }: Form, wanted: string | undefined): FormField | undefined =>
  fields.find(({ name }) => name === wanted);

/** The fields to show, with `at` last, since it is seldom wanted. */
function shownFields(form: Form, { given = {}, omit = [], adjust = {} }: CommandOptions): FormField[] {
  const isCorrectable = fieldNamed(form, 'replaces') !== undefined;
  const isShown = ({ name, required }: FormField): boolean =>
    !(name in given || omit.includes(name) || CORRECTING.includes(name)) &&
    !(name === 'sim' && form.bySim && 'account' in given) &&
    !(name === 'reason' && isCorrectable && !required && !adjust.reason);
  return form.fields
    .map((field) => ({ ...field, ...adjust[field.name] }))
    .filter(isShown)
    .sort((a, b) => Number(a.name === 'at') - Number(b.name === 'at'));
}

/** The plans and distributors that a field may name, unless the command is the one that gives the name. */
function useNames({ type, subject }: Form): CommandOptions['choices'] {
  const [plans, distributor] = [usePlans(), useDistributorChoices()];
  const plan = planChoices(plans.filter(({ retired }) => !retired || subject !== 'account'));
  return { plan, distributor: type === 'register-distributor' ? undefined : distributor };
}

export function CommandForm({
  form,
  onClose,
  ...options
}: CommandOptions & { form: Form; onClose: (wasSent: boolean) => void }): ReactNode {
  const {
    given = {},
    initial = {},
    controls = {},
    done = 'It is recorded.',
    previewed = form.subject === 'account',
  } = options;
  const [typed, setTyped] = useState<Values>();
  const choices = { ...useNames(form), ...options.choices };
  const service = typed ? typed.service : (initial.service ?? given.service);
  const all = shownFields(form, options);
  const fields = all.filter(({ services }) => services?.some((each) => each === service) ?? true);

  const [remedy, setRemedy] = useState<{ flag?: FormField; account: string; dependents: readonly string[] }>();

  const submit = async (values: Values, id: string, dryRun?: true): Promise<CommandAnswer> => {
    const command: Fields = { id, type: form.type, ...readFields(form.fields, values, initial), ...given };
    return post<CommandAnswer>('/commands', command, { dryRun }).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
      const { status, code = '', dependents } = error;
      const flag = fieldNamed(form, REMEDIES[code]);
      if (code in REMEDIES)
        setRemedy((was) => ({ flag: flag ?? was?.flag, account: String(command.account), dependents }));
      throw new Problem(status, refusalWords(error, form, command), code);
    });
  };
  const preview = async (values: Values, id: string): Promise<ReactNode> => (
    <Preview answer={await submit(values, id, true)} />
  );
  const send = async (values: Values, id: string): Promise<ReactNode> => {
    const result = await submit(values, id);
    const said = result.status === 'duplicate' ? `${done} The first try had arrived, so nothing was done twice.` : done;
    return [
      said,
      ...resultWords(result),
      ...(result.warnings ?? []).map(({ message }) => `${capitalised(message)}.`),
    ].join(' ');
  };

  const needsReason = typed?.backdate !== undefined && !fields.some(({ name }) => name === 'reason');
  const reason = needsReason && fieldNamed(form, 'reason');
  const remedies = remedy && (
    <>
      {remedy.dependents.length > 0 && <Dependents account={remedy.account} ids={remedy.dependents} />}
      {remedy.flag && <Field field={remedy.flag} />}
      {reason && <Field field={{ ...reason, required: true }} />}
    </>
  );
  return (
    <FormDialog
      title={options.title ?? form.title}
      about={options.about ?? form.about ?? `${capitalised(form.summary)}.`}
      action={options.action ?? form.title}
      broad={all.length > MAX_FIELDS_IN_A_COLUMN}
      send={send}
      preview={previewed ? preview : undefined}
      remedy={remedies}
      onChange={setTyped}
      onClose={onClose}
    >
      <div className="fields">
        {fields.map((field) => (
          <Fragment key={field.name}>
            {controls[field.name]?.(typed ?? {}) ?? (
              <Field field={field} initial={initial[field.name]} choices={choices[field.name]} />
            )}
          </Fragment>
        ))}
      </div>
      {options.children}
    </FormDialog>
  );
}
