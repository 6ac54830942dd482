import type { ReactNode } from 'react';
import { post } from '../api/client';
import type { CommandType, Result } from '../api/types';
import { FormDialog, type FormProps, type Values } from './form-dialog';

interface Props extends FormProps {
  /** The fields that are not typed in. */
  command: { type: CommandType; [field: string]: unknown };
  /** From the form's values to the rest of the command, where they are not the same. */
  fields?(values: Values): object;
  done: string;
}

/** A form that sends one command. */
export function CommandDialog({ command, fields = (values) => values, done, ...form }: Props): ReactNode {
  const send = async (values: Values, id: string): Promise<string> => {
    const { status } = await post<Result>('/commands', { id, ...command, ...fields(values) });
    return status === 'duplicate' ? `${done} The first try had arrived, so nothing was done twice.` : done;
  };
  return <FormDialog {...form} send={send} />;
}
