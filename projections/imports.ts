/** Which files were imported, and where in the log is what each of them caused? */
import { type EventOf, isOf } from '../domain/events/codec';
import { PROFILES_SUBJECT } from '../domain/events/imports';
import { subjectOf } from '../domain/events/streams';
import { type ImportRecord, foldImport } from '../domain/imports/record';
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** `record` is the whole `ImportRecord`, as JSON. */
export const IMPORTS = {
  name: 'imports',
  columns: { import: 'text', started_at: 'integer', status: 'text', hash: 'text', replaces: 'text?', record: 'text' },
  key: ['import'],
  indexes: [['started_at', 'import'], ['status'], ['hash'], ['replaces']],
} as const satisfies Table;

/** The first and the last event of a stream that name an import. Others may lie between them. */
export const IMPORT_STREAMS = {
  name: 'import_streams',
  columns: { import: 'text', stream: 'text', first_revision: 'integer', last_revision: 'integer' },
  key: ['import', 'stream'],
  kept: ['first_revision'],
} as const satisfies Table;

export const imports: Projection = {
  tables: [IMPORTS, IMPORT_STREAMS],
  start() {
    const events: EventOf<'import'>[] = [];
    const spans = new PendingRows(IMPORT_STREAMS);
    return {
      add(event, { stream, revision }, account) {
        if ('import' in event && event.import !== undefined)
          spans.put({ import: event.import, stream, first_revision: revision, last_revision: revision });
        else if (!account && isOf(event, 'import') && subjectOf(stream) !== PROFILES_SUBJECT) events.push(event);
      },
      async flush(db) {
        await spans.flush(db);
        if (events.length === 0) return;
        const ids = [...new Set(events.map(({ stream }) => subjectOf(stream)))].map((id) => [id]);
        const stored = await db.lookup(IMPORTS, ['import'], ids);
        const records = new Map(stored.map((row) => [row.import, JSON.parse(row.record) as ImportRecord]));
        for (const event of events) {
          const id = subjectOf(event.stream);
          const record = foldImport(id, records.get(id), event);
          if (record) records.set(id, record);
        }
        const rows = [...records].map(([id, record]) => {
          return [
            id,
            Date.parse(record.startedAt),
            record.status,
            record.hash,
            record.replaces ?? null,
            JSON.stringify(record),
          ];
        });
        await db.upsert(IMPORTS, rows);
      },
    };
  },
};
