import { type ComponentProps, type ReactNode, useId } from 'react';

interface Labelled {
  label: string;
  hint?: ReactNode;
  /** Says so beside the label. */
  optional?: boolean;
}

export type Choice = readonly [value: string, label: string];

/** Heads a required choice that should not be made by default. */
export const UNCHOSEN: Choice = ['', 'Choose one'];

function Field({ label, hint, optional, control }: Labelled & { control: (ids: object) => ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <div>
        <label htmlFor={id}>{label}</label>
        {optional && <small> optional</small>}
      </div>
      {control({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Input({ label, hint, optional, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Field
      label={label}
      hint={hint}
      optional={optional}
      control={(ids) => <input autoComplete="off" {...ids} {...input} />}
    />
  );
}

export function Select({
  label,
  hint,
  optional,
  choices,
  ...select
}: Labelled & ComponentProps<'select'> & { choices: readonly Choice[] }): ReactNode {
  const options = choices.map(([value, text]) => (
    <option key={value} value={value}>
      {text}
    </option>
  ));
  return (
    <Field
      label={label}
      hint={hint}
      optional={optional}
      control={(ids) => (
        <select {...ids} {...select}>
          {options}
        </select>
      )}
    />
  );
}

export function TextArea({ label, hint, optional, ...area }: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Field label={label} hint={hint} optional={optional} control={(ids) => <textarea rows={3} {...ids} {...area} />} />
  );
}

export function Checkbox({ label, hint, ...input }: Omit<Labelled, 'optional'> & ComponentProps<'input'>): ReactNode {
  const id = useId();
  return (
    <div className="checkbox">
      <input id={id} type="checkbox" aria-describedby={hint ? `${id}-hint` : undefined} {...input} />
      <label htmlFor={id}>{label}</label>
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}
