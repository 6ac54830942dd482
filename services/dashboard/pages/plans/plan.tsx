import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { path, withParams } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Plan } from '../../api/types';
import { useAddress } from '../../ui/address';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { type Fact, Facts } from '../../ui/facts';
import { Page } from '../../ui/page';
import { Loaded } from '../../ui/states';
import { versionWords } from './plans';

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

export function PlanPage(): ReactNode {
  const { plan = '' } = useParams();
  const [{ version }] = useAddress();
  const query = useGet<Plan>(path`/plans/${plan}`, { version });
  const { data } = query;
  return (
    <Page
      title={data?.name ?? plan}
      back={['Plans', '/plans']}
      about={data && `${data.traits.paysWith} · ${versionWords(data)}`}
      actions={<Link to={withParams('/accounts', { plan })}>Accounts on this plan</Link>}
    >
      <Loaded query={query}>{(tariff) => <Tariff plan={tariff} />}</Loaded>
    </Page>
  );
}
