import type { ReactNode } from 'react';
import { Link, useNavigate, useParams } from 'react-router';
import type { Delivery, WebhookView } from '@server/services/core/reports/webhooks';
import { titleOf } from '../../../../domain/words';
import { path } from '../../api/client';
import { useAll, useList } from '../../api/queries';
import { countText } from '../../format/figures';
import { useIsOperator } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { SelectFilter } from '../../ui/filters';
import { List } from '../../ui/list';
import { Notice } from '../../ui/notice';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { Time } from '../../ui/time';
import { AccountLink, useDistributorName } from '../names';
import { AlertTabs, KINDS } from './alerts';
import { AddWebhook, Confirm, TestWebhook, WebhookActions, replay } from './webhook-forms';

const TONES = { active: 'good', disabled: 'warn', delivered: 'good', pending: 'warn', failed: 'bad' };

const badgeOf = ({ status }: WebhookView | Delivery): ReactNode => (
  <span className={`badge ${TONES[status]}`}>{titleOf(status)}</span>
);

export function WebhooksPage(): ReactNode {
  const [distributorName, isOperator] = [useDistributorName(), useIsOperator()];
  return (
    <Page
      title="Alerts"
      about="Each webhook is sent signed alerts, in order for an account."
      actions={isOperator && <AddWebhook />}
    >
      <AlertTabs />
      <Card>
        <List
          label="Webhooks"
          list={useList<WebhookView>('/webhooks')}
          empty={<Empty title="There are no webhooks" />}
          columns={[
            {
              title: 'URL',
              cell: ({ webhook, url }) => (
                <Link className="unbroken" to={path`/alerts/webhooks/${webhook}`}>
                  {url}
                </Link>
              ),
            },
            {
              title: 'Distributor',
              wide: true,
              cell: ({ distributor }) => (distributor ? distributorName(distributor) : 'All'),
            },
            {
              title: 'Kinds',
              wide: true,
              cell: ({ kinds }) => kinds?.map((kind) => KINDS[kind][0]).join(', ') ?? 'All',
            },
            { title: 'Status', cell: (row) => badgeOf(row) },
            { title: 'Pending', figure: true, cell: ({ pending }) => countText(pending) },
            { title: 'Failed', figure: true, wide: true, cell: ({ failed }) => countText(failed) },
            isOperator && {
              title: 'Actions',
              figure: true,
              wide: true,
              cell: ({ webhook }) => <TestWebhook webhook={webhook} small />,
            },
          ]}
        />
      </Card>
    </Page>
  );
}

function lastAnswer({ attempts, retryAt }: Delivery): ReactNode {
  const last = attempts.at(-1);
  return (
    <>
      {last && (last.problem ?? `answered ${last.httpStatus}`)}
      {retryAt && (
        <span className="muted">
          ; again at <Time at={retryAt} />
        </span>
      )}
    </>
  );
}

export function WebhookPage(): ReactNode {
  const [{ webhook = '' }, [{ status }], navigate] = [useParams(), useAddress(), useNavigate()];
  const view = useAll<WebhookView>('/webhooks').data?.find((each) => each.webhook === webhook);
  const isOperator = useIsOperator();
  const replayOf = ({ alert, kind }: Delivery): ReactNode => (
    <Confirm
      label="Replay"
      small
      hidden={kind === 'test'}
      about="This alert is sent again, with the same id."
      send={() => replay(webhook, alert)}
    />
  );
  return (
    <Page
      title={`Webhook ${webhook}`}
      back={['Webhooks', '/alerts/webhooks']}
      about={<span className="unbroken">{view?.url}</span>}
      actions={isOperator && view && <WebhookActions view={view} onRemoved={() => void navigate('/alerts/webhooks')} />}
    >
      {view?.disabledBecause && (
        <Notice tone="warn">Disabled: {view.disabledBecause}. Its alerts are kept for it.</Notice>
      )}
      <div className="filters">
        <SelectFilter
          name="status"
          label="Status"
          choices={['pending', 'delivered', 'failed'].map((each) => [each, titleOf(each)])}
        />
      </div>
      <Card>
        <List
          label="Deliveries"
          list={useList<Delivery>(path`/webhooks/${webhook}/deliveries`, { status, order: 'desc' })}
          empty={<Empty title={status ? 'No deliveries match' : 'Nothing has been sent yet'} />}
          columns={[
            { title: 'Raised', wide: true, cell: ({ raisedAt }) => <Time at={raisedAt} /> },
            { title: 'Alert', cell: ({ kind }) => titleOf(kind) },
            { title: 'Account', cell: ({ account }) => account && <AccountLink account={account} /> },
            { title: 'Status', cell: (row) => badgeOf(row) },
            { title: 'Attempts', figure: true, wide: true, cell: ({ attempts }) => attempts.length },
            { title: 'Last answer', wide: true, cell: lastAnswer },
            isOperator && { title: 'Actions', figure: true, wide: true, cell: replayOf },
          ]}
        />
      </Card>
    </Page>
  );
}
