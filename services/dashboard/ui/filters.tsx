/** Controls that each keep one setting of the URL. */
import { type ComponentProps, type ReactNode, useEffect, useRef, useState } from 'react';
import { useAddress } from './address';
import { type Choice, Input, Select } from './fields';

const TYPING_PAUSE_MS = 200;

export function SelectFilter({
  name,
  label,
  choices,
}: {
  name: string;
  label: string;
  choices: readonly Choice[];
}): ReactNode {
  const [values, change] = useAddress();
  return (
    <Select
      label={label}
      choices={[['', 'All'], ...choices]}
      value={values[name] ?? ''}
      onChange={({ target }) => change({ [name]: target.value })}
    />
  );
}

/** The URL follows once the typing pauses. */
export function InputFilter({ name, ...input }: ComponentProps<typeof Input> & { name: string }): ReactNode {
  const [values, change] = useAddress();
  const [typed, setTyped] = useState<string>();
  const timer = useRef<number>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  const type = (text: string): void => {
    setTyped(text);
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => {
      change({ [name]: text });
      setTyped(undefined);
    }, TYPING_PAUSE_MS);
  };
  return <Input {...input} value={typed ?? values[name] ?? ''} onChange={({ target }) => type(target.value)} />;
}
