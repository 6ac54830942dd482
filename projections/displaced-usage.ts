/** Which records has a correction taken off an account, that are not in suspense yet? */
import { isDisplacement } from '../domain/events/account';
import { subjectOf } from '../domain/events/streams';
import { sha256 } from '../domain/hash';
import type { EventRef } from '../infra/log/event-log';
import type { Table, Value } from '../infra/read-db/read-db';
import type { Projection } from './projection';

/** A row names the event that withdrew the record, and goes when the record's item enters suspense. */
export const DISPLACED_USAGE = {
  name: 'displaced_usage',
  columns: { item: 'text', stream: 'text', revision: 'integer', position: 'integer' },
  key: ['item'],
} as const satisfies Table;

/** A record that is displaced twice has two items. */
export const itemDisplacedBy = ({ stream, revision }: Omit<EventRef, 'position'>): string =>
  sha256(`${stream}\n${revision}`, 'hex').slice(0, 20);

export const displacedUsage: Projection = {
  tables: [DISPLACED_USAGE],
  start() {
    const [rows, suspended]: [Value[][], Value[][]] = [[], []];
    return {
      add(event, ref, account) {
        if (account && isDisplacement(event)) rows.push([itemDisplacedBy(ref), ref.stream, ref.revision, ref.position]);
        else if (event.type === 'usage-suspended') suspended.push([subjectOf(ref.stream)]);
      },
      async flush(db) {
        if (rows.length > 0) await db.upsert(DISPLACED_USAGE, rows);
        if (suspended.length > 0) await db.remove(DISPLACED_USAGE, DISPLACED_USAGE.key, suspended);
      },
    };
  },
};
