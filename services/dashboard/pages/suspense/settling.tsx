/** Retrying and dismissing. It belongs to the page, since what succeeds takes its own row off the screen. */
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { counted } from '../../../../domain/words';
import { post } from '../../api/client';
import { refresh } from '../../api/queries';
import type { SuspenseOutcome } from '../../api/types';
import { countText } from '../../format/figures';
import { FormDialog } from '../../forms/form-dialog';
import { Input } from '../../ui/fields';
import { Notice } from '../../ui/notice';

export type Chosen = { code: string } | { items: string[] };

export interface Settling {
  retry: (chosen: Chosen) => void;
  dismiss: (chosen: Chosen) => void;
}

interface Outcome {
  settled: number;
  refused: number;
  /** Why the first of those was refused. */
  reason?: string;
}

async function settle(action: 'retry' | 'dismiss', body: object): Promise<Outcome> {
  const outcome: Outcome = { settled: 0, refused: 0 };
  let cursor: string | undefined;
  do {
    const { items, next }: SuspenseOutcome = await post(`/suspense/${action}`, { ...body, cursor });
    for (const { status, message } of items) {
      outcome[status === 'refused' ? 'refused' : 'settled']++;
      if (status === 'refused') outcome.reason ??= message;
    }
    cursor = next ?? undefined;
  } while (cursor);
  return outcome;
}

function retryWords({ settled, refused, reason }: Outcome): string {
  const accepted = `${counted(settled, 'record')} accepted`;
  return refused ? `${accepted}, ${countText(refused)} refused again: ${reason}.` : `${accepted}.`;
}

export function useSettling(): { settling: Settling; feedback: ReactNode } {
  const [dismissing, dismiss] = useState<Chosen>();
  const { mutate, data, error, isPending, reset } = useMutation({
    mutationFn: (chosen: Chosen) => settle('retry', chosen),
    onSettled: refresh,
  });
  const feedback = (
    <>
      {(data || error || isPending) && (
        <div className="toast">
          <Notice tone={error ? 'bad' : data && (data.refused ? 'warn' : 'good')}>
            {error?.message ?? (data ? retryWords(data) : 'Retrying…')}{' '}
            {!isPending && (
              <button className="link" onClick={reset}>
                Close
              </button>
            )}
          </Notice>
        </div>
      )}
      {dismissing && (
        <FormDialog
          title={'code' in dismissing ? 'Dismiss every record with this reason' : 'Dismiss this record'}
          about="A dismissed record is never billed. It stays in the log, with your reason."
          action="Dismiss"
          onClose={() => dismiss(undefined)}
          send={async ({ reason }) =>
            `${counted((await settle('dismiss', { ...dismissing, reason })).settled, 'record')} dismissed.`
          }
        >
          <Input label="Reason" name="reason" required />
        </FormDialog>
      )}
    </>
  );
  return { settling: { retry: (chosen) => void (isPending || mutate(chosen)), dismiss }, feedback };
}
