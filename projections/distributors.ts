/** Who are the distributors, and what were their details at any instant? */
import { type DetailChanges, changeIn, detailsAt } from '../domain/distributor';
import { isOf } from '../domain/events/codec';
import { subjectOf } from '../domain/events/streams';
import type { RowOf, Table } from '../infra/read-db/read-db';
import { type Projection, valuesOf } from './projection';

/** `name` and `tax_rate` are the latest. `changes` is JSON: the registration, and each amendment with its instant. */
export const DISTRIBUTORS = {
  name: 'distributors',
  columns: { distributor: 'text', name: 'text', tax_rate: 'text', registered_at: 'integer', changes: 'text' },
  key: ['distributor'],
  kept: ['registered_at'],
} as const satisfies Table;

export const changesOf = (row: Pick<RowOf<typeof DISTRIBUTORS>, 'changes'>): DetailChanges =>
  JSON.parse(row.changes) as DetailChanges;

export const distributors: Projection = {
  tables: [DISTRIBUTORS],
  start() {
    const changed = new Map<string, { at: number; changes: DetailChanges }>();
    return {
      add(event, _stored, account) {
        const change = !account && isOf(event, 'distributor') && changeIn(event);
        if (!change) return;
        const distributor = subjectOf(event.stream);
        if (!changed.get(distributor)?.changes.push(change))
          changed.set(distributor, { at: Date.parse(event.at), changes: [change] });
      },
      async flush(db) {
        if (changed.size === 0) return;
        const known = await db.lookup(
          DISTRIBUTORS,
          DISTRIBUTORS.key,
          Array.from(changed.keys(), (name) => [name]),
        );
        const before = new Map(known.map((row) => [row.distributor, changesOf(row)]));
        const rows = Array.from(changed, ([distributor, { at, changes: since }]) => {
          const changes = [...(before.get(distributor) ?? []), ...since];
          const { name, taxRate } = detailsAt(changes, Infinity);
          return { distributor, name, tax_rate: taxRate, registered_at: at, changes: JSON.stringify(changes) };
        });
        await db.upsert(DISTRIBUTORS, valuesOf(DISTRIBUTORS, rows));
      },
    };
  },
};
