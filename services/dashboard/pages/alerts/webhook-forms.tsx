import type { ReactNode } from 'react';
import type { Attempt } from '@server/domain/events/webhooks';
import type { WebhookView } from '@server/services/core/reports/webhooks';
import { Problem, path, post, request } from '../../api/client';
import { FormDialog, type Values } from '../../forms/form-dialog';
import { type ButtonProps, Opener } from '../../forms/opener';
import { Checkbox, Input, Select } from '../../ui/fields';
import { useDistributorChoices } from '../names';
import { KINDS } from './alerts';
import './alerts.css';

async function secretFrom(answer: Promise<{ secret: string }>): Promise<ReactNode> {
  return (
    <>
      Give the receiver this secret. It cannot be shown again. <code className="unbroken">{(await answer).secret}</code>
    </>
  );
}

export function AddWebhook(): ReactNode {
  const distributors = useDistributorChoices();
  const send = ({ url, distributor, allowPrivate, ...ticked }: Values): Promise<ReactNode> => {
    const kinds = Object.keys(ticked);
    const order = {
      url,
      distributor,
      allowPrivate: allowPrivate !== undefined,
      kinds: kinds.length > 0 ? kinds : undefined,
    };
    return secretFrom(post('/webhooks', order));
  };
  return (
    <Opener label="Add a webhook" primary>
      {(close) => (
        <FormDialog
          title="Add a webhook"
          about="It is sent the alerts that are raised from now on."
          action="Add"
          send={send}
          onClose={close}
        >
          <Input label="URL" name="url" type="url" placeholder="https://example.com/alerts" required />
          <Select label="Distributor" name="distributor" choices={[['', 'All'], ...distributors]} />
          <fieldset className="alert-kinds">
            <legend>Only these kinds, if any are ticked</legend>
            {Object.entries(KINDS).map(([kind, [title]]) => (
              <Checkbox key={kind} label={title} name={kind} />
            ))}
          </fieldset>
          <Checkbox label="Allow a private address" name="allowPrivate" hint="Loopback, private or link-local." />
        </FormDialog>
      )}
    </Opener>
  );
}

export function Confirm({
  about,
  send,
  ...button
}: ButtonProps & { about: string; send: () => Promise<ReactNode> }): ReactNode {
  return (
    <Opener {...button}>
      {(close) => <FormDialog title={button.label} about={about} action={button.label} send={send} onClose={close} />}
    </Opener>
  );
}

export function TestWebhook({ webhook, small }: { webhook: string; small?: boolean }): ReactNode {
  const send = async (): Promise<ReactNode> => {
    const { problem, httpStatus, ms } = await post<Attempt>(path`/webhooks/${webhook}/test`);
    if (problem !== undefined) throw new Problem(422, `The test failed: ${problem}.`, 'not-delivered');
    return `Delivered: it answered ${httpStatus} in ${ms} ms.`;
  };
  return (
    <Confirm label="Send a test" small={small} about="A signed message of the kind “test” is sent now." send={send} />
  );
}

export async function replay(webhook: string, alert?: string): Promise<ReactNode> {
  const { replayed } = await post<{ replayed: number }>(path`/webhooks/${webhook}/replay`, { alert });
  return replayed === 0 ? 'Nothing has failed.' : `${replayed} will be sent again.`;
}

export function WebhookActions({
  view: { webhook, status },
  onRemoved,
}: {
  view: WebhookView;
  onRemoved: () => void;
}): ReactNode {
  const url = path`/webhooks/${webhook}`;
  return (
    <>
      <TestWebhook webhook={webhook} />
      <Confirm
        label="Replay failures"
        about="Each delivery that has failed is tried again now."
        send={() => replay(webhook)}
      />
      <Confirm
        label="Disable"
        hidden={status !== 'active'}
        about="Nothing is sent, and its alerts are kept for it."
        send={() => post(`${url}/disable`).then(() => 'It is disabled.')}
      />
      <Confirm
        label="Enable"
        hidden={status === 'active'}
        about="It is first sent what it has missed."
        send={() => post(`${url}/enable`).then(() => 'It is enabled.')}
      />
      <Confirm
        label="Rotate the secret"
        about="The old secret signs too, for 24 hours."
        send={() => secretFrom(post(`${url}/rotate`))}
      />
      <Confirm
        label="Remove"
        about="It is sent nothing more, and its list of deliveries goes."
        send={async () => {
          await request(url, {}, { method: 'DELETE' });
          onRemoved();
          return 'It is removed.';
        }}
      />
    </>
  );
}
