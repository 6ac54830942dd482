import { type Command, InvalidArgumentError, Option } from 'commander';
import { ALERT_KINDS, type AlertKind } from '../../domain/alerts/kinds';
import type { Webhook } from '../../domain/alerts/webhooks';
import type { Attempt } from '../../domain/events/webhooks';
import { Refusal } from '../../domain/refusal';
import { DELIVERY_STATUSES, type DeliveryStatus } from '../../projections/webhook-deliveries';
import { type ReplayChoice, replayDeliveries, testWebhook } from '../core/ledger/alerts/deliveries';
import {
  type WebhookChange,
  type WebhookOrder,
  addWebhook,
  changeWebhook,
  rotation,
  secretMaker,
} from '../core/ledger/alerts/webhooks';
import type { Ledger } from '../core/ledger/ledger';
import { inPages } from '../core/reports/paging';
import {
  DELIVERY_ORDER,
  type Delivery,
  type WebhookView,
  deliveriesMatching,
  deliveryOf,
  listWebhooks,
  readWebhooks,
  webhookView,
} from '../core/reports/webhooks';
import { Courier } from '../webhooks/courier';
import { sinceArgument } from './alerts';
import { type Context, fail, withDryRun, withExamples, withLedger } from './context';
import { listing } from './listing';
import { type Column, column, printable, shortTime } from './output';

const WEBHOOK_COLUMNS: Column<WebhookView>[] = [
  column('webhook', 'webhook'),
  column('url', 'url'),
  column('distributor', ({ distributor }) => distributor ?? 'all'),
  column('kinds', ({ kinds }) => kinds?.join(', ') ?? 'all'),
  column('status', ({ status, disabledBecause }) => (disabledBecause ? `${status}: ${disabledBecause}` : status)),
  column('pending', 'pending', 'figure'),
  column('failed', 'failed', 'figure'),
];

const answerOf = ({ problem, httpStatus }: Partial<Attempt> = {}): string | undefined =>
  problem ?? (httpStatus === undefined ? undefined : `answered ${httpStatus}`);

const DELIVERY_COLUMNS: Column<Delivery>[] = [
  column('raised (UTC)', ({ raisedAt }) => shortTime(raisedAt)),
  column('alert', 'alert'),
  column('kind', 'kind'),
  column('account', 'account'),
  column('status', 'status'),
  column('attempts', ({ attempts }) => attempts.length, 'figure'),
  column('last', ({ attempts }) => answerOf(attempts.at(-1))),
  column('next (UTC)', ({ retryAt }) => retryAt && shortTime(retryAt)),
];

function kindsArgument(text: string, earlier: AlertKind[] = []): AlertKind[] {
  const kinds = text.split(',').map((name) => ALERT_KINDS.find((kind) => kind === name.trim()));
  if (kinds.includes(undefined)) throw new InvalidArgumentError(`The kinds are ${ALERT_KINDS.join(', ')}.`);
  return [...earlier, ...(kinds as AlertKind[])];
}

/** The action of a subcommand whose argument names a webhook. */
function onWebhook<O>(
  work: (ledger: Ledger, webhook: Webhook, context: Context, options: O) => Promise<unknown>,
): (name: string, options: O, command: Command) => Promise<void> {
  return (name, options, command) =>
    withLedger(command, async (ledger, context) => {
      const webhook = (await readWebhooks(ledger)).get(name);
      if (webhook) await work(ledger, webhook, context, options);
      else fail('there is no such webhook: name it as `airledger webhooks` does');
    });
}

/** The key is asked for first, so that nothing is recorded whose secret cannot be shown. A dry run shows none. */
async function withSecret(
  ledger: Ledger,
  { out, dryRun }: Context,
  make: () => Promise<Webhook | Refusal | undefined>,
): Promise<void> {
  const secretOf = dryRun ? undefined : await secretMaker(ledger);
  const made = await make();
  if (!made || made instanceof Refusal) return fail(printable(made?.message ?? 'the webhook has just been removed'));
  await out.record({ ...(await webhookView(ledger, made)), secret: secretOf?.(made.salt) });
  if (secretOf && !out.json) out.note('The secret is shown only now. The receiver checks each signature with it.');
}

function addChanges(webhooks: Command): void {
  const changes: [name: string, description: string, WebhookChange][] = [
    [
      'disable',
      'stop sending to a webhook, and keep its alerts for it',
      { type: 'webhook-disabled', reason: 'by an operator' },
    ],
    ['enable', 'send to a webhook again, beginning with what it has missed', { type: 'webhook-enabled' }],
    ['remove', 'remove a webhook, and send it nothing more', { type: 'webhook-removed' }],
  ];
  for (const [name, description, change] of changes) {
    withDryRun(webhooks.command(`${name} <webhook>`))
      .description(description)
      .action(
        onWebhook(async (ledger, { webhook }, { out, sender }) => {
          await changeWebhook(ledger, webhook, change, sender);
          await (out.json ? out.record({ webhook, status: `${name}d` }) : out.lines([`${name}d ${webhook}`]));
        }),
      );
  }
  withDryRun(webhooks.command('rotate <webhook>'))
    .description('give a webhook a new secret; the old one signs too, for 24 hours')
    .action(
      onWebhook((ledger, { webhook }, context) =>
        withSecret(ledger, context, () => changeWebhook(ledger, webhook, rotation(), context.sender)),
      ),
    );
}

function addDeliveries(webhooks: Command): void {
  webhooks
    .command('test <webhook>')
    .description('send a signed test message now, and show the answer')
    .action(
      onWebhook(async (ledger, webhook, { out, sender }) => {
        const attempt = await testWebhook(ledger, webhook, sender);
        if (out.json) await out.record(attempt);
        if (attempt.problem !== undefined) fail(out.json ? undefined : printable(`not delivered: ${attempt.problem}`));
        else if (!out.json) await out.lines([`delivered: ${answerOf(attempt)} in ${attempt.ms} ms`]);
      }),
    );

  webhooks
    .command('deliveries <webhook>')
    .alias('log')
    .description("list a webhook's deliveries and how each went, oldest first")
    .addOption(new Option('--status <status>', 'only these').choices(DELIVERY_STATUSES))
    .option('--account <account>', "only this account's")
    .action(
      onWebhook(async (ledger, { webhook }, { out }, filter: { status?: DeliveryStatus; account?: string }) => {
        const rows = deliveriesMatching(await ledger.current(), { ...filter, webhook }).selectAll();
        async function* deliveries(): AsyncGenerator<Delivery> {
          for await (const row of inPages(rows, DELIVERY_ORDER)) yield deliveryOf(row);
        }
        await out.table(deliveries(), DELIVERY_COLUMNS, 'No deliveries.');
      }),
    );

  withDryRun(webhooks.command('replay <webhook>'))
    .description('make deliveries due again: those that have failed, unless others are chosen')
    .option('--alert <id>', 'this one, delivered or not')
    .option('--from <time>', 'all that were raised since: a time with an offset, or a day in UTC', sinceArgument)
    .action(
      onWebhook(async (ledger, { webhook }, { out, sender }, choice: ReplayChoice) => {
        const replayed = await replayDeliveries(ledger, webhook, choice, sender);
        if (replayed === 0 && choice.alert !== undefined) return fail('this webhook has no delivery of such an alert');
        await (out.json ? out.record({ webhook, replayed }) : out.lines([`${replayed} to be sent again`]));
      }),
    );

  webhooks
    .command('deliver')
    .description('raise and send what is due, once, as a running server does by itself')
    .action((_options, command: Command) =>
      withLedger(command, async (ledger, { out }) => {
        const counts = { delivered: 0, failed: 0 };
        await ledger.alerts.check();
        await new Courier(ledger, {
          onAttempt: (_webhook, { problem }) => counts[problem ? 'failed' : 'delivered']++,
        }).deliverDue();
        await (out.json ? out.record(counts) : out.lines([`${counts.delivered} delivered, ${counts.failed} failed`]));
        if (counts.failed > 0) fail();
      }),
    );
}

export function addWebhooks(program: Command): void {
  const webhooks = program.command('webhooks').description('send alerts to URLs, and see how that goes');
  withExamples(
    webhooks,
    'webhooks add https://example.com/alerts --distributor dp-1 --kinds balance-low,balance-empty',
    'webhooks test wh-3f9a12c47b01',
    'webhooks deliveries wh-3f9a12c47b01 --status failed',
  );

  webhooks
    .command('list', { isDefault: true })
    .description('list the webhooks, with how much each is owed')
    .action(listing(listWebhooks, WEBHOOK_COLUMNS, 'No webhooks'));

  withDryRun(webhooks.command('add <url>'))
    .description('send every later alert to a URL, and show the secret that signs them, once')
    .option('--distributor <distributor>', "only this distributor's alerts")
    .option('--kinds <kinds>', 'only these kinds, separated by commas', kindsArgument)
    .option('--allow-private', 'allow a loopback, private or link-local address')
    .action((url: string, order: Omit<WebhookOrder, 'url'>, command: Command) =>
      withLedger(command, (ledger, context) =>
        withSecret(ledger, context, () => addWebhook(ledger, { ...order, url }, context.sender)),
      ),
    );

  addDeliveries(webhooks);
  addChanges(webhooks);
}
