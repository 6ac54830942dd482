import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode, SyntheticEvent } from 'react';
import { capitalised } from '../../../../domain/words';
import { get, post } from '../../api/client';
import type { List, Verification } from '../../api/types';
import { timeText } from '../../format/dates';
import { Card } from '../../ui/card';
import { Checkbox, Input } from '../../ui/fields';
import { Meter } from '../../ui/meter';
import { Notice } from '../../ui/notice';
import { Empty, Loaded } from '../../ui/states';
import { AuditPage } from './audit-page';
import { Report } from './verify-report';

const POLL_MS = 700;

function Result({ verification }: { verification: Verification | undefined }): ReactNode {
  if (!verification) {
    return (
      <Card>
        <Empty title="This server has not verified the ledger yet">
          A verification reads the whole log, works every figure out again, and writes nothing.
        </Empty>
      </Card>
    );
  }
  const { status, stage, progress, report, error, by, startedAt } = verification;
  return (
    <>
      <p className="muted">
        Started {timeText(startedAt)} by {by}.
      </p>
      {status === 'running' && (
        <Card padded>
          <Meter
            label={capitalised(stage || 'starting')}
            used={progress}
            of={1}
            figures={`${Math.floor(progress * 100)}%`}
          />
        </Card>
      )}
      {error && <Notice tone="bad">It could not run: {error}</Notice>}
      {report && <Report report={report} />}
    </>
  );
}

export function VerificationPage(): ReactNode {
  // It records nothing, so the live feed never tells of it.
  const latest = useQuery({
    queryKey: ['/verifications'],
    queryFn: () => get<List<Verification>>('/verifications', { limit: 1 }),
    refetchInterval: ({ state }) => state.data?.items[0]?.status === 'running' && POLL_MS,
  });
  const start = useMutation({
    mutationFn: (seals: { seal?: string; since?: string }) => post('/verifications', seals),
    onSuccess: () => latest.refetch(),
  });
  const isBusy = start.isPending || latest.data?.items[0]?.status === 'running';
  const submit = (event: SyntheticEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const seal = (form.get('seal') as string).trim() || undefined;
    if (!isBusy) start.mutate(form.has('onlyNew') ? { since: seal } : { seal });
  };
  return (
    <AuditPage>
      <form className="filters" onSubmit={submit}>
        <Input label="An earlier seal to check against (optional)" name="seal" type="search" spellCheck={false} />
        <Checkbox label="Check the figures only of what is newer" name="onlyNew" />
        <button className="button primary" aria-disabled={isBusy}>
          Verify now
        </button>
      </form>
      {start.error && <Notice tone="bad">{start.error.message}</Notice>}
      <Loaded query={latest}>{({ items }) => <Result verification={items[0]} />}</Loaded>
    </AuditPage>
  );
}
