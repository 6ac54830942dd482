/** The form of any command. Its fields, labels and help are those of the command's declaration. */
import { Fragment, type ReactNode, useState } from 'react';
import { capitalised } from '../../../domain/words';
import { Problem, post } from '../api/client';
import type { Form, FormField, Result } from '../api/types';
import { useDistributorChoices, usePlanChoices } from '../pages/names';
import type { Choice } from '../ui/fields';
import { Field } from './field';
import { FormDialog, type Values } from './form-dialog';
import { inFormWords } from './refusal-words';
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
  /** Shown after the fields. */
  children?: ReactNode;
}

/** A form has these only when it corrects something, and then they are given, or offered after a refusal. */
const CORRECTING = ['replaces', 'backdate', 'amendment', 'cascade', 'forget'];

/** The fields to show, with `at` last, since it is seldom wanted. */
function shownFields(form: Form, { given = {}, omit = [], adjust = {} }: CommandOptions): FormField[] {
  const isCorrectable = form.fields.some(({ name }) => name === 'replaces');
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
function useNames({ type }: Form): CommandOptions['choices'] {
  const [plan, distributor] = [usePlanChoices(), useDistributorChoices()];
  return { plan, distributor: type === 'register-distributor' ? undefined : distributor };
}

export function CommandForm({
  form,
  onClose,
  ...options
}: CommandOptions & { form: Form; onClose(wasSent: boolean): void }): ReactNode {
  const { given = {}, initial = {}, controls = {}, done = 'It is recorded.' } = options;
  const [typed, setTyped] = useState<Values>();
  const choices = { ...useNames(form), ...options.choices };
  const service = typed ? typed.service : (initial.service ?? given.service);
  const fields = shownFields(form, options).filter(
    ({ services }) => services?.some((each) => each === service) ?? true,
  );

  const submit = async <T,>(values: Values, id: string): Promise<T> => {
    const command = { id, type: form.type, ...readFields(form.fields, values, initial), ...given };
    return post<T>('/commands', command).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
      const message = inFormWords(error.message, form, Object.values(command));
      throw new Problem(error.status, message, error.code, error.dependents);
    });
  };
  const send = async (values: Values, id: string): Promise<ReactNode> => {
    const { status } = await submit<Result>(values, id);
    return status === 'duplicate' ? `${done} The first try had arrived, so nothing was done twice.` : done;
  };

  return (
    <FormDialog
      title={options.title ?? form.title}
      about={options.about ?? form.about ?? `${capitalised(form.summary)}.`}
      action={options.action ?? form.title}
      send={send}
      onChange={setTyped}
      onClose={onClose}
    >
      {fields.map((field) => (
        <Fragment key={field.name}>
          {controls[field.name]?.(typed ?? {}) ?? (
            <Field field={field} initial={initial[field.name]} choices={choices[field.name]} />
          )}
        </Fragment>
      ))}
      {options.children}
    </FormDialog>
  );
}
