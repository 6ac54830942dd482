/** Writes an event of each type that alerts and webhooks have. Its one request goes to a receiver of its own. */
import type { Webhook } from '../../../../domain/alerts/webhooks';
import { replayDeliveries, testWebhook } from '../../../../services/core/ledger/alerts/deliveries';
import { addWebhook, changeWebhook, rotation } from '../../../../services/core/ledger/alerts/webhooks';
import { Courier } from '../../../../services/webhooks/courier';
import { type TestLedger, command } from '../../../support/ledger';
import { startReceiver } from '../../webhooks/receiver';
import { adjust, prepaid } from './support';

/** The ledger must have the distributor `dp-1`. */
export async function tellAlerts({ ledger, given }: Pick<TestLedger, 'ledger' | 'given'>) {
  const receiver = await startReceiver();
  const added = (await addWebhook(ledger, { url: receiver.url, allowPrivate: true }, 'test')) as Webhook;
  await given(prepaid('warned', '5'), command('set-thresholds', undefined, { account: 'warned', balanceBelow: [10] }));
  await ledger.alerts.check();
  await given(adjust('warned', '20'));
  await ledger.alerts.check();
  await new Courier(ledger).deliverDue();
  await testWebhook(ledger, added, 'test');
  await replayDeliveries(ledger, added.webhook, { from: 0 }, 'test');
  await changeWebhook(ledger, added.webhook, rotation(), 'test');
  await changeWebhook(ledger, added.webhook, { type: 'webhook-disabled', reason: 'test' }, 'test');
  for (const type of ['webhook-enabled', 'webhook-removed'] as const)
    await changeWebhook(ledger, added.webhook, { type }, 'test');
  await receiver.close();
}
