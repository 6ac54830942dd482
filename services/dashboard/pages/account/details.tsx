import type { ReactNode } from 'react';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import type { Sim, SummarisedAccount } from '../../api/types';
import { dayText, timeText } from '../../format/dates';
import { Card } from '../../ui/card';
import { type Fact, Facts } from '../../ui/facts';
import { More } from '../../ui/list';
import { Loaded } from '../../ui/states';
import { factOf } from './summary';

function simFact({ sim, attachedAt, detachedAt }: Sim): Fact {
  const note = detachedAt ? `detached ${dayText(detachedAt)}` : `attached ${dayText(attachedAt)}`;
  return factOf({ label: 'SIM', value: sim, note });
}

export function Details({ account }: { account: SummarisedAccount }): ReactNode {
  const sims = useList<Sim>(path`/accounts/${account.account}/sims`, { limit: 5 });
  const facts: Fact[] = [
    ['Number', account.msisdn],
    ['Invoiced in', account.currency],
    ['Figures as of', `${timeText(account.asOf)} UTC`],
    ...account.summary.details.map(factOf),
  ];
  return (
    <Card title="Details">
      <div className="padded">
        <Loaded query={sims}>{(rows) => <Facts facts={[...facts, ...rows.map(simFact)]} />}</Loaded>
      </div>
      <More list={sims} />
    </Card>
  );
}
