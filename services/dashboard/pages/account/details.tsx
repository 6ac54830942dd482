import type { ReactNode } from 'react';
import { titleOf } from '../../../../domain/words';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import type { Account, Sim } from '../../api/types';
import { dayText, timeText } from '../../format/dates';
import { Card } from '../../ui/card';
import { type Fact, Facts } from '../../ui/facts';
import { More } from '../../ui/list';
import { Loaded } from '../../ui/states';

function simFact({ sim, attachedAt, detachedAt }: Sim): Fact {
  return [
    'SIM',
    <>
      {sim}
      <span className="sub">{detachedAt ? `detached ${dayText(detachedAt)}` : `attached ${dayText(attachedAt)}`}</span>
    </>,
  ];
}

export function Details({ account }: { account: Account }): ReactNode {
  const { msisdn, termEnd, options, zeroSince, simRightsGranted, simRightsUsed } = account;
  const sims = useList<Sim>(path`/accounts/${account.account}/sims`, { limit: 5 });
  const facts: Fact[] = [
    ['Number', msisdn],
    ['Invoiced in', account.currency],
    ['Figures as of', `${timeText(account.asOf)} UTC`],
    ['Minimum term', termEnd && `through ${dayText(termEnd)}`],
    ['Options', options?.map(titleOf).join(', ')],
    ['At zero since', zeroSince && dayText(zeroSince)],
    ['SIM rights', simRightsGranted ? `${simRightsUsed} of ${simRightsGranted} used` : undefined],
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
