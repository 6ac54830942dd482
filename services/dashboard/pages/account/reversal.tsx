import type { ReactNode } from 'react';
import { CommandDialog } from '../../forms/command-dialog';
import { Input } from '../../ui/fields';

export const REVERSAL_WORDS = {
  about: 'The account becomes as if the record had never been. An issued invoice is corrected on the next one.',
  done: 'The record is reversed.',
};

export function ReversalDialog({
  account,
  usage,
  onClose,
}: {
  account: string;
  usage: string;
  onClose(): void;
}): ReactNode {
  return (
    <CommandDialog
      title={`Reverse ${usage}`}
      action="Reverse"
      {...REVERSAL_WORDS}
      command={{ type: 'reverse-usage', account, usage }}
      onClose={onClose}
    >
      <Input label="Reason" name="reason" required />
    </CommandDialog>
  );
}
