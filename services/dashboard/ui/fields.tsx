import { type ComponentProps, type ReactNode, useId } from 'react';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

export type Choice = readonly [value: string, label: string];

/** Heads a required choice that should not be made by default. */
export const UNCHOSEN: Choice = ['', 'Choose one'];

function Field({ label, hint, control }: Labelled & { control(ids: object): ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {control({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Input({ label, hint, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return <Field label={label} hint={hint} control={(ids) => <input autoComplete="off" {...ids} {...input} />} />;
}

export function Select({
  label,
  hint,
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
      control={(ids) => (
        <select {...ids} {...select}>
          {options}
        </select>
      )}
    />
  );
}
