/** Adding, changing and removing webhooks. The log holds only a salt of each secret. */
import { randomBytes } from 'node:crypto';
import type { AlertKind } from '../../../../domain/alerts/kinds';
import { OLD_SECRET_MS, type Webhook, type Webhooks } from '../../../../domain/alerts/webhooks';
import { formatInstant } from '../../../../domain/calendar';
import { unknownDistributor } from '../../../../domain/distributor';
import type { WebhookBody } from '../../../../domain/events/webhooks';
import { Refusal } from '../../../../domain/refusal';
import { LedgerError, StoreUnavailableError } from '../../../../infra/errors';
import {
  PrivateAddressError,
  type Resolver,
  hostOf,
  publicAddresses,
  systemResolver,
} from '../../../../infra/webhooks/address-guard';
import { SECRET_PREFIX, type Target } from '../../../../infra/webhooks/post';
import { retryOnConflict } from '../context';
import type { Ledger } from '../ledger';

export const MAX_WEBHOOKS = 200;
const MAX_URL_LENGTH = 2_000;
const SECRET_BYTES = 32;

export interface WebhookOrder {
  url: string;
  /** Only this distributor's alerts, and only these kinds. */
  distributor?: string;
  kinds?: AlertKind[];
  allowPrivate?: boolean;
}

export type WebhookChange =
  | { type: 'webhook-removed' | 'webhook-enabled' }
  | { type: 'webhook-disabled'; reason: string }
  | { type: 'webhook-secret-rotated'; salt: string };

const invalid = (message: string): Refusal => new Refusal('invalid-command', message);
const newSalt = (): string => randomBytes(16).toString('hex');

export const rotation = (): WebhookChange => ({ type: 'webhook-secret-rotated', salt: newSalt() });

/** Every server that has the PIN key can work a secret out, and nobody who has only the log. No PIN has a space in it. */
export async function secretMaker(ledger: Ledger): Promise<(salt: string) => string> {
  const hash = await ledger.pinHasher().catch((error: unknown) => {
    if (!(error instanceof LedgerError) || error instanceof StoreUnavailableError) throw error;
    throw new LedgerError(`webhook secrets are made from the PIN key, and ${error.message}`, { cause: error });
  });
  return (salt) => {
    const bytes = Buffer.from(hash(`webhook 1 ${salt}`) + hash(`webhook 2 ${salt}`), 'hex');
    return SECRET_PREFIX + bytes.subarray(0, SECRET_BYTES).toString('base64');
  };
}

export async function targetOf(ledger: Ledger, { url, allowPrivate, salt, rotated }: Webhook): Promise<Target> {
  const old = rotated && ledger.now() < rotated.at + OLD_SECRET_MS ? [rotated.salt] : [];
  return { url, allowPrivate: allowPrivate === true, secrets: [salt, ...old].map(await secretMaker(ledger)) };
}

/** The URL is never quoted, since one that is refused may hold a password. */
async function judgeUrl({ url: given, allowPrivate }: WebhookOrder, resolve: Resolver): Promise<URL | Refusal> {
  if (given.length > MAX_URL_LENGTH) return invalid(`the URL must be at most ${MAX_URL_LENGTH} characters`);
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:')
    return invalid('the URL must be one like https://example.com/alerts');
  if (url.username || url.password)
    return invalid('the URL is recorded in the log, so it may hold no user or password: check the signature instead');
  try {
    if (!allowPrivate) await publicAddresses(hostOf(url), resolve);
  } catch (error) {
    // A name that does not resolve yet may do so later, and is checked at each delivery in any case.
    if (error instanceof PrivateAddressError)
      return invalid(`${error.message}: give --allow-private ("allowPrivate" in the API) if that is meant`);
  }
  return url;
}

/** Appends what `decide` gives, and resolves with the webhooks as they then are. */
function record(ledger: Ledger, decide: (webhooks: Webhooks, at: string) => WebhookBody[]): Promise<Webhooks> {
  return ledger.exclusively(({ streams }) =>
    retryOnConflict(async () => {
      const stream = await streams.one('webhooks', 'main');
      return (await streams.append(stream, decide(stream.value, formatInstant(ledger.now()))))
        ? stream.value
        : undefined;
    }),
  );
}

/** It is sent the alerts that are raised from now on. */
export async function addWebhook(
  ledger: Ledger,
  order: WebhookOrder,
  by: string,
  resolve: Resolver = systemResolver,
): Promise<Webhook | Refusal> {
  const { distributor } = order;
  const url = await judgeUrl(order, resolve);
  if (url instanceof Refusal) return url;
  if (order.kinds?.length === 0) return invalid('"kinds" must name at least one kind, or be left out for all');
  if (distributor !== undefined) {
    const { value } = await ledger.exclusively(({ streams }) => streams.one('distributor', distributor));
    if (!value) return unknownDistributor(distributor);
  }
  const webhook = `wh-${randomBytes(6).toString('hex')}`;
  const fields = {
    webhook,
    url: url.href,
    distributor,
    kinds: order.kinds && [...new Set(order.kinds)],
    allowPrivate: order.allowPrivate || undefined,
  };
  const webhooks = await record(ledger, ({ size }, at) =>
    size < MAX_WEBHOOKS ? [{ type: 'webhook-added', at, by, ...fields, salt: newSalt() }] : [],
  );
  return webhooks.get(webhook) ?? invalid(`a ledger has at most ${MAX_WEBHOOKS} webhooks: remove one first`);
}

/** Gives the webhook as the change leaves it, or as it was if it is removed. Undefined if there is no such webhook. */
export async function changeWebhook(
  ledger: Ledger,
  webhook: string,
  change: WebhookChange,
  by: string,
): Promise<Webhook | undefined> {
  let before: Webhook | undefined;
  const webhooks = await record(ledger, (known, at) => {
    before = known.get(webhook);
    const isSoAlready = change.type === (before?.disabled === undefined ? 'webhook-enabled' : 'webhook-disabled');
    return before && !isSoAlready ? [{ ...change, at, by, webhook }] : [];
  });
  return webhooks.get(webhook) ?? before;
}
