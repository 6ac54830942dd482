/** What a recovery could not get back, and what an operator must check because of it. */
import type { AccessBody } from '../../../domain/events/access';
import { decodeEvent } from '../../../domain/events/codec';
import type { Tables } from '../../../infra/read-db/read-db';
import type { Store } from '../../../infra/store';
import { readCheckpoint } from '../../../projections/checkpoint';
import type { INVOICES } from '../../../projections/invoices';
import type { PIN_BATCHES, PIN_USE } from '../../../projections/pin-stock';
import { eventsOf } from '../reports/history';

const MAX_COMMANDS_NAMED = 100;

export interface Missing {
  stream: string;
  /** The first and last revision of which there was no sound copy. Null where the store has written others in their place. */
  lost: [number, number] | null;
  /** The first and last revision of the copies that could therefore not be used. */
  unused: [number, number];
  /** The ids of the first commands among those copies, to send again. */
  commands: string[];
}

export class MissingEvents {
  private readonly streams = new Map<string, Missing>();

  /** `head` is the last revision that the store has of the copy's stream. */
  add(
    { stream, revision, data }: { stream: string; revision: number; data: string },
    head: number,
    isGivenUp: boolean,
  ): void {
    const known = this.streams.get(stream);
    const unused: Missing['unused'] = [
      Math.min(revision, known?.unused[0] ?? revision),
      Math.max(revision, known?.unused[1] ?? revision),
    ];
    const lost: Missing['lost'] = isGivenUp || unused[0] <= head ? null : [head + 1, Math.max(head + 1, unused[0] - 1)];
    const id = /"command":\{"id":("(?:[^"\\]|\\.)*")/.exec(data)?.[1];
    const commands = known?.commands ?? [];
    if (id !== undefined && data.includes('"fingerprint":') && commands.length < MAX_COMMANDS_NAMED)
      commands.push(id.slice(1, -1));
    this.streams.set(stream, { stream, lost, unused, commands });
  }

  list(): Missing[] {
    return [...this.streams.values()];
  }
}

export interface ToCheck {
  /** When the log's last event was recorded. Whatever was accepted after that is not in it. */
  reaches: string | null;
  /** A revocation that was lost leaves its key working. */
  keys: { key: string; role: string; name: string | null }[];
  /** A top-up that was lost leaves its PIN unspent. */
  pinBatches: { distributor: string; batch: string; unspent: number }[];
  /** An invoice that was lost leaves its number to be issued again. */
  nextInvoiceNumber: number;
}

export async function whatToCheck({ log, readDb }: Store): Promise<ToCheck> {
  const keys = new Map<string, ToCheck['keys'][number]>();
  for await (const event of eventsOf({ log }, 'access', 'keys') as AsyncIterable<AccessBody>) {
    if (event.type === 'key-created')
      keys.set(event.key, { key: event.key, role: event.role, name: event.name ?? null });
    else keys.delete(event.key);
  }

  const query = readDb.query.withTables<Tables<typeof PIN_BATCHES | typeof PIN_USE | typeof INVOICES>>();
  const batches = await query
    .selectFrom('pin_batches as b')
    .leftJoin('pin_use as u', (join) =>
      join.onRef('u.distributor', '=', 'b.distributor').onRef('u.batch', '=', 'b.batch'),
    )
    .select(['b.distributor', 'b.batch', 'count', 'spent', 'voided'])
    .orderBy('b.distributor')
    .orderBy('b.batch')
    .execute();
  const invoice = await query
    .selectFrom('invoices')
    .select('number')
    .orderBy('number', 'desc')
    .limit(1)
    .executeTakeFirst();
  const checkpoint = await readCheckpoint(readDb);
  const [last] = checkpoint?.position ? await log.readEvents([checkpoint]) : [];
  return {
    reaches: last ? decodeEvent(last).recordedAt : null,
    keys: [...keys.values()],
    pinBatches: batches
      .map(({ distributor, batch, count, spent, voided }) => ({
        distributor,
        batch,
        unspent: voided ? 0 : count - (spent ?? 0),
      }))
      .filter(({ unspent }) => unspent > 0),
    nextInvoiceNumber: (invoice?.number ?? 0) + 1,
  };
}
