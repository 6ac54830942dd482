import { LedgerError } from '../errors';
import { LOCKS, type Database, type Run } from './database';

/** The log's format is the number of these that have run. Add to the end; never edit one that has been released. */
const MIGRATIONS = [
  `
  CREATE TABLE log_format (version integer NOT NULL);
  INSERT INTO log_format VALUES (0);

  CREATE TABLE events (
    position bigint PRIMARY KEY,
    stream text COLLATE "C" NOT NULL,
    revision bigint NOT NULL,
    type text NOT NULL,
    data text NOT NULL,
    hash text NOT NULL,
    UNIQUE (stream, revision)
  );

  CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    RAISE EXCEPTION 'events are permanent: % is refused', TG_OP;
  END $$;
  CREATE TRIGGER events_are_permanent BEFORE UPDATE OR DELETE OR TRUNCATE ON events
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
  ALTER TABLE events ENABLE ALWAYS TRIGGER events_are_permanent;

  -- The lock lasts until the commit is visible, so positions appear in order and a reader's cursor skips none.
  -- It is one call, so that the lock is never held while waiting for a worker or the network.
  CREATE FUNCTION append_events(
    checked_streams text[], expected_revisions bigint[],
    streams text[], revisions bigint[], types text[], texts text[], hashes text[],
    OUT head bigint, OUT conflicts text[]
  ) LANGUAGE plpgsql SET enable_seqscan = off SET work_mem = '64MB' AS $$
  BEGIN
    PERFORM pg_advisory_xact_lock(${LOCKS.append});
    SELECT coalesce(max(position), 0) INTO head FROM events;
    SELECT coalesce(array_agg(c.stream), '{}') INTO conflicts
      FROM unnest(checked_streams, expected_revisions) AS c(stream, expected)
      WHERE c.expected <> coalesce(
        (SELECT revision FROM events WHERE stream = c.stream ORDER BY revision DESC LIMIT 1), -1);
    INSERT INTO events
      SELECT head + row_number() OVER (ORDER BY n), stream, revision, type, data, hash
      FROM unnest(streams, revisions, types, texts, hashes) WITH ORDINALITY AS e(stream, revision, type, data, hash, n)
      WHERE stream NOT IN (SELECT unnest(conflicts));
  END $$;`,
];

/** Brings the log to this version's format. One that is there already needs no lock and no right to create. */
export async function migrate(db: Database): Promise<void> {
  if ((await formatOf(db.run, db.name)) === MIGRATIONS.length) return;
  await db.transaction(`BEGIN; SELECT pg_advisory_xact_lock(${LOCKS.migrate})`, async (run) => {
    for (const migration of MIGRATIONS.slice(await formatOf(run, db.name))) await run(migration);
    await run('UPDATE log_format SET version = $1', [MIGRATIONS.length]);
  });
}

async function formatOf(run: Run, name: string): Promise<number> {
  const { rows: tables } = await run<{ tablename: string }>(
    `SELECT tablename FROM pg_tables WHERE schemaname = ANY(current_schemas(false)) AND tablename IN ('log_format', 'events')`,
  );
  if (tables.length === 0) return 0;
  if (tables.length === 1) {
    const table = tables[0]?.tablename;
    throw new LedgerError(`The database ${name} has a table "${table}" but no ledger. Use a database of its own.`);
  }
  const version = (await run<{ version: number }>('SELECT version FROM log_format')).rows[0]?.version ?? 0;
  if (version > MIGRATIONS.length) {
    throw new LedgerError(
      `The log in ${name} has format ${version}, from a newer airledger; this one knows up to ${MIGRATIONS.length}. Upgrade airledger.`,
    );
  }
  return version;
}
