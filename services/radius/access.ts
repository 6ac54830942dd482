/** Answers an Access-Request with what the ledger grants. */
import { formatInstant, instantOf } from '../../domain/calendar';
import type { RefusalCode } from '../../domain/refusal';
import {
  ATTRIBUTE,
  byteLimitAttributes,
  escapedOf,
  integerAttribute,
  textAttribute,
} from '../../infra/radius/attributes';
import { type Attribute, CODE, MAX_VALUE_BYTES } from '../../infra/radius/packet';
import type { CommandQueue } from '../core/access/command-queue';
import type { Result } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import { Batches } from './batches';
import { type Grant, recordGrants } from './connections';
import type { RadiusMetrics } from './metrics';
import { accessSubmission } from './reports';
import { type Received, classOf, deviceOf, sessionName, simOf } from './requests';

export interface Reply {
  code: number;
  attributes: Attribute[];
}

/** A subscriber may be shown these, so they name no account and no amount. */
const REPLY_MESSAGES: Partial<Record<RefusalCode, string>> = {
  'unknown-sim': 'Unknown SIM',
  barred: 'Service is barred on this account',
  'insufficient-funds': 'Insufficient funds: please top up',
  'cap-reached': 'The monthly cap has been reached',
  'no-rate': 'The plan has no rate for this data',
};

const RETRANSMISSION_MS = 60_000;

export class Access {
  private readonly grants: Batches<{ sim: string; grant: Grant }, void>;

  constructor(
    ledger: Ledger,
    private readonly queue: CommandQueue,
    private readonly metrics: RadiusMetrics,
  ) {
    this.grants = new Batches(async (grants) => {
      await recordGrants(ledger, grants);
      return grants.map(() => ({ status: 'fulfilled', value: undefined }));
    });
  }

  async answer(received: Received): Promise<Reply> {
    const { packet, client, address, now } = received;
    const [sim, device] = [simOf(received), deviceOf(received)];
    const identity = [client.name, address, sim, packet.identifier, packet.authenticator.toString('hex')];
    let session = sessionName(...identity);
    if (sim === undefined || Buffer.byteLength(classOf(sim, session)) > MAX_VALUE_BYTES)
      return this.reject('unknown-sim');

    let result = await this.ask(received, sim, session);
    // The answer to a copy of an old request would rest on funds that may be gone. Some routers repeat them after a restart.
    const heldSeconds = result.denied === 'barred' ? 0 : client.holdSeconds;
    if (
      result.status === 'duplicate' &&
      now - (instantOf(result.expiresAt ?? '') - heldSeconds * 1000) > RETRANSMISSION_MS
    ) {
      session = sessionName(...identity, Math.floor(now / RETRANSMISSION_MS));
      result = await this.ask(received, sim, session);
    }
    const { code, denied, message, granted = 0, expiresAt = '' } = result;
    if (code === 'no-rate')
      this.metrics.warn('access was rejected for want of a rate', { client: client.name, detail: message });
    if (granted === 0)
      return this.reject(code === 'invalid-command' ? 'unknown-sim' : (code ?? denied ?? 'insufficient-funds'));

    const limit = client.vendor && granted;
    const acctSessionId = escapedOf(packet, ATTRIBUTE.acctSessionId);
    const signed = { at: formatInstant(now), by: client.sender };
    await this.grants.add({
      sim,
      grant: { type: 'access-granted', ...signed, session, device, acctSessionId, limit, expiresAt },
    });
    this.metrics.access.inc({ result: 'accepted' });
    const attributes = [
      textAttribute(ATTRIBUTE.class, classOf(sim, session)),
      integerAttribute(ATTRIBUTE.sessionTimeout, client.sessionSeconds),
      integerAttribute(ATTRIBUTE.acctInterimInterval, client.interimSeconds),
      ...(client.vendor ? byteLimitAttributes(client.vendor, granted) : []),
    ];
    return { code: CODE.accessAccept, attributes };
  }

  private async ask({ client }: Received, sim: string, session: string): Promise<Result> {
    return (await this.queue.submit(client.sender, [accessSubmission(client, sim, session)]))[0] as Result;
  }

  private reject(why: RefusalCode): Reply {
    this.metrics.access.inc({ result: why });
    const message = textAttribute(ATTRIBUTE.replyMessage, REPLY_MESSAGES[why] ?? `Refused: ${why}`);
    return { code: CODE.accessReject, attributes: [message] };
  }
}
