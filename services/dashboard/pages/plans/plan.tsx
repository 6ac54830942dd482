import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { path, withParams } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Plan } from '../../api/types';
import { CommandButton } from '../../forms/command-button';
import { useMe } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { type Fact, Facts } from '../../ui/facts';
import { Page } from '../../ui/page';
import { Loaded } from '../../ui/states';
import { PlanBadge, versionWords } from './plans';

function factOf({ label, value, notes }: Plan['sections'][number]['rows'][number]): Fact {
  return [
    label,
    <>
      {value}
      {notes.length > 0 && <sup> [{notes.join(', ')}]</sup>}
    </>,
  ];
}

function Tariff({ plan: { sections, notes } }: { plan: Plan }): ReactNode {
  return (
    <>
      <div className="flow">
        {sections.map(({ title, rows }) => (
          <Card key={title} title={title} padded>
            <Facts facts={rows.map(factOf)} />
          </Card>
        ))}
      </div>
      {notes.length > 0 && (
        <Card
          title="Notes"
          about="Assumed: the published tariff gives no figure. Decided: it can be read in more than one way."
          padded
        >
          <ol className="steps">
            {notes.map(({ kind, text }, index) => (
              <li key={index}>
                <Badge status={kind} /> {text}
              </li>
            ))}
          </ol>
        </Card>
      )}
    </>
  );
}

function PlanActions({ plan: { plan, name, version, from, retired, withdrawn } }: { plan: Plan }): ReactNode {
  const { now } = useMe();
  const isToCome = from !== null && Date.parse(from) > Date.parse(now);
  const shared = { given: { plan }, omit: ['at'], previewed: true };
  return (
    <>
      <CommandButton
        {...shared}
        type="withdraw-plan-version"
        label="Withdraw this version"
        title={`Withdraw version ${version} of ${name}`}
        action="Withdraw"
        done="The version is withdrawn."
        given={{ plan, version }}
        hidden={!isToCome || withdrawn}
      />
      <CommandButton
        {...shared}
        type="retire-plan"
        label="Retire"
        title={`Retire ${name}`}
        action="Retire"
        done="The plan is retired."
        hidden={retired}
      />
      <CommandButton
        {...shared}
        type="reinstate-plan"
        label="Reinstate"
        title={`Reinstate ${name}`}
        action="Reinstate"
        done="The plan is offered again."
        hidden={!retired}
      />
    </>
  );
}

export function PlanPage(): ReactNode {
  const { plan = '' } = useParams();
  const [{ version }] = useAddress();
  const query = useGet<Plan>(path`/plans/${plan}`, { version });
  const { data } = query;
  return (
    <Page
      title={data?.name ?? plan}
      back={['Plans', '/plans']}
      about={
        data && (
          <>
            {`${data.traits.paysWith} · ${versionWords(data)}`} <PlanBadge plan={data} />
          </>
        )
      }
      actions={
        <>
          <Link to={withParams('/accounts', { plan })}>Accounts on this plan</Link>
          {data && <PlanActions plan={data} />}
        </>
      }
    >
      <Loaded query={query}>{(tariff) => <Tariff plan={tariff} />}</Loaded>
    </Page>
  );
}
