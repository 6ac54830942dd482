/** The log as server-sent events. Each feed reads the log by itself, so a slow reader holds up nobody and misses nothing. */
import { createCipheriv, createDecipheriv, randomFillSync } from 'node:crypto';
import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { decodeEvent } from '../../domain/events/codec';
import { kindOf, streamName, subjectOf } from '../../domain/events/streams';
import type { StoredEvent } from '../../infra/log/event-log';
import type { Caller } from '../core/access/keyring';
import { Sight } from '../core/access/sight';
import { type EventFilter, matches } from '../core/reports/events';
import { latestAccounts } from '../core/reports/latest';
import { eventViewOf } from './event-views';
import { LIMITS } from './limits';
import { Problem, invalidRequest } from './problems';
import type { Call } from './route';

const POLL_MS = 250;
const HEARTBEAT_MS = 15_000;
const PAGE_SIZE = 500;

/**
 * Positions would count other distributors' events, so a distributor gets each as one AES block: six bytes of position,
 * six of chance, so that even an unchanged one looks new, and four zeros by which a forged one is known.
 */
function idOf({ distributor, salt }: Caller, position: number): string {
  if (distributor === undefined) return String(position);
  const block = randomFillSync(Buffer.alloc(16), 6, 6);
  block.writeUIntBE(position, 0, 6);
  return createCipheriv('aes-128-ecb', Buffer.from(salt, 'hex'), null).update(block).toString('hex');
}

function positionOf({ distributor, salt }: Caller, id: string): number {
  if (id === '0' || (distributor === undefined && /^\d{1,15}$/.test(id))) return Number(id);
  if (distributor !== undefined && /^[0-9a-f]{32}$/.test(id)) {
    const block = createDecipheriv('aes-128-ecb', Buffer.from(salt, 'hex'), null)
      .setAutoPadding(false)
      .update(id, 'hex');
    if (block.readUInt32BE(12) === 0) return block.readUIntBE(0, 6);
  }
  throw invalidRequest('the id to resume after is not one that this feed gave to this key');
}

async function visibleTo({ caller: { distributor }, ledger }: Call, events: StoredEvent[]): Promise<StoredEvent[]> {
  if (distributor === undefined) return events;
  const isOfAccount = ({ stream }: StoredEvent): boolean => kindOf(stream) === 'account';
  const accounts = await latestAccounts(
    ledger,
    events.filter(isOfAccount).map(({ stream }) => subjectOf(stream)),
  );
  return events.filter((stored) => {
    if (!isOfAccount(stored)) return stored.stream === streamName('distributor', distributor);
    const account = accounts.get(subjectOf(stored.stream));
    if (!account?.head.owners.some((owner) => owner.distributor === distributor)) return false;
    return new Sight(account, distributor).hasEvent(decodeEvent(stored));
  });
}

export class LiveFeeds {
  private readonly open = new Map<AbortController, { key: string; done: Promise<void> }>();

  /** `after` is the id of the last event received; without it, the feed begins now. */
  async serve(call: Call, filter: EventFilter, after: string | undefined): Promise<void> {
    const { caller, ledger, reply, logger } = call;
    const last = await ledger.log.lastPosition();
    const position = after === undefined ? last : positionOf(caller, after);
    if (position > last) throw invalidRequest('the id to resume after lies beyond the end of the log');
    if ([...this.open.values()].filter(({ key }) => key === caller.key).length >= LIMITS.liveFeedsPerKey)
      throw new Problem(429, 'rate-limited', `a key may have ${LIMITS.liveFeedsPerKey} feeds open`, { retryAfter: 5 });

    const response = reply.hijack().raw;
    const stopping = new AbortController();
    response.once('close', () => stopping.abort());
    if (response.destroyed) return;
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
    });
    response.write(`retry: 2000\nid: ${idOf(caller, position)}\n\n`);
    const done = this.follow(call, filter, position, response, stopping.signal)
      .catch((error: unknown) => void (stopping.signal.aborted || logger.error({ err: error }, 'a live feed failed')))
      .finally(() => {
        this.open.delete(stopping);
        if (response.writableNeedDrain) response.destroy();
        else response.end();
      });
    this.open.set(stopping, { key: caller.key, done });
  }

  async close(): Promise<void> {
    for (const stopping of this.open.keys()) stopping.abort();
    await Promise.all([...this.open.values()].map(({ done }) => done));
  }

  private async follow(
    call: Call,
    filter: EventFilter,
    position: number,
    response: ServerResponse,
    signal: AbortSignal,
  ): Promise<void> {
    const { caller, ledger, keyring } = call;
    for (let wroteAt = performance.now(); ;) {
      const page = await ledger.log.readAll(position, PAGE_SIZE);
      await keyring.refresh();
      if (caller.isRevoked) return;
      position = page.at(-1)?.position ?? position;
      const events = await visibleTo(
        call,
        page.filter((stored) => matches(stored, filter)),
      );
      const text = events
        .map((stored) => `id: ${idOf(caller, stored.position)}\ndata: ${JSON.stringify(eventViewOf(stored))}\n\n`)
        .join('');
      if (text || performance.now() - wroteAt >= HEARTBEAT_MS) {
        wroteAt = performance.now();
        if (!response.write(text || ': alive\n\n')) await once(response, 'drain', { signal });
      }
      await (page.length < PAGE_SIZE ? sleep(POLL_MS, undefined, { signal }) : nextTurn(undefined, { signal }));
    }
  }
}
