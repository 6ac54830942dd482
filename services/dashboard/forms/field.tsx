/** The control for one field of a command, chosen by the field's kind. */
import { type ReactNode, useState } from 'react';
import { capitalised, titleOf } from '../../../domain/words';
import type { FormField } from '../api/types';
import { Checkbox, type Choice, Input, Select, TextArea, UNCHOSEN } from '../ui/fields';
import { fieldsIn, localText } from './values';

interface Props {
  field: FormField;
  initial?: unknown;
  /** Makes it a choice among these, whatever its kind. */
  choices?: readonly Choice[];
  /** The path of the group or row that it is in. */
  prefix?: string;
}

function textOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Help is written for `--help` too. A single word such as "why", or what holds only there, is of no use under a label. */
function sentenceOf(help = ''): string | undefined {
  return help.includes(' ') && !help.startsWith('on the command line') ? `${capitalised(help)}.` : undefined;
}

export function Field({ field, initial, choices, prefix = '' }: Props): ReactNode {
  const { label, kind, required, secret } = field;
  const name = prefix + field.name;
  const hint = sentenceOf(field.help);
  const control = { label, name, required, optional: !required, defaultValue: secret ? '' : textOf(initial) };
  const offered = choices ?? field.choices?.map((choice): Choice => [choice, titleOf(choice)]);
  if (offered) {
    const { defaultValue } = control;
    const kept: Choice[] =
      defaultValue && !offered.some(([value]) => value === defaultValue) ? [[defaultValue, defaultValue]] : [];
    // The choices may still be loading, and the browser selects the default only when it first draws them.
    return (
      <Select key={offered.length} {...control} choices={[required ? UNCHOSEN : ['', '–'], ...offered, ...kept]} />
    );
  }
  if (field.multiline) return <TextArea {...control} hint={hint} />;
  switch (kind) {
    case 'flag':
      return <Checkbox label={label} name={name} hint={hint} defaultChecked={initial === true} />;
    case 'instant': {
      const filled = typeof initial === 'string' ? localText(initial) : '';
      return (
        <Input
          {...control}
          label={`${label} (UTC)`}
          hint={!filled && hint}
          type="datetime-local"
          step={1}
          max="9999-12-31T23:59"
          defaultValue={filled}
        />
      );
    }
    case 'list':
      return (
        <TextArea
          {...control}
          hint={`${hint ?? ''} One on each line.`}
          defaultValue={Array.isArray(initial) ? initial.join('\n') : ''}
        />
      );
    case 'json':
      return <TextArea {...control} hint={`${hint ?? ''} As JSON.`} spellCheck={false} />;
    case 'group':
      return <Group field={field} legend={label} initial={initial} prefix={`${name}.`} isRequired={required} />;
    case 'rows':
      return <Rows field={field} initial={Array.isArray(initial) ? initial : []} prefix={`${name}.`} />;
    default:
      return <Input {...control} hint={hint} spellCheck={false} inputMode={kind === 'whole' ? 'numeric' : undefined} />;
  }
}

/** One that is not required may be left wholly empty, so the browser must not insist on any of its fields. */
function Group({
  field,
  legend,
  initial,
  prefix,
  isRequired,
}: Props & { legend: string; isRequired: boolean }): ReactNode {
  return (
    <fieldset className="field-group stack">
      <legend>{legend}</legend>
      {field.fields?.map((inner) => (
        <Field
          key={inner.name}
          field={{ ...inner, required: isRequired && inner.required }}
          initial={fieldsIn(initial)[inner.name]}
          prefix={prefix}
        />
      ))}
    </fieldset>
  );
}

function Rows({ field, initial, prefix }: Props & { initial: readonly unknown[] }): ReactNode {
  const [count, setCount] = useState(Math.max(1, initial.length));
  return (
    <>
      {Array.from({ length: count }, (_, row) => (
        <Group
          key={row}
          field={field}
          legend={`${field.label}, row ${row + 1}`}
          initial={initial[row]}
          prefix={`${prefix}${row}.`}
          isRequired={field.required && row === 0}
        />
      ))}
      <button className="link" type="button" onClick={() => setCount(count + 1)}>
        Add a row
      </button>
    </>
  );
}
