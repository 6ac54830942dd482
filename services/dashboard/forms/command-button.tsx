import type { ReactNode } from 'react';
import type { CommandType } from '../api/types';
import { useForm } from '../shell/me';
import { CommandForm, type CommandOptions } from './command-form';
import { type ButtonProps, Opener } from './opener';

/** A button that opens a command's form. There is none for a key that may not send the command. */
export function CommandButton({
  type,
  label,
  primary,
  small,
  hidden,
  ...options
}: CommandOptions & Partial<ButtonProps> & { type: CommandType }): ReactNode {
  const form = useForm(type);
  return (
    form && (
      <Opener label={label ?? form.title} primary={primary} small={small} hidden={hidden}>
        {(close) => <CommandForm form={form} {...options} onClose={close} />}
      </Opener>
    )
  );
}
