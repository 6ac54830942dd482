/**
 * A transaction that takes its positions first may commit last. A reader that has moved past them by then would never
 * see its events. Here one worker's transaction is stopped between its insert and its commit, and another overtakes it.
 */
import { Client } from 'pg';
import { drain, eventually } from '../../contract/events';
import { apply, call, DISTRIBUTOR, openLedger, prepaid, rowsOf } from '../../contract/example';
import { runSql, startPostgres, type Postgres } from '../../support/postgres';

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
});
afterAll(() => server.close());

const PAUSE_AFTER_INSERT = `
  CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_advisory_xact_lock(42); RETURN NULL; END $$;
  CREATE TRIGGER pause AFTER INSERT ON events FOR EACH ROW WHEN (NEW.stream = 'account-slow') EXECUTE FUNCTION pause();
  SELECT pg_advisory_lock(42)`;

test.each(['commits', 'is cut off'])('no projection skips an event when the slower transaction %s', async (end) => {
  const db = await server.createDatabase();
  const ledgers = [await openLedger({ db }), await openLedger({ db }), await openLedger({ db })] as const;
  const [slow, fast, reader] = ledgers;
  await apply(slow, [...DISTRIBUTOR, ...prepaid('slow'), ...prepaid('fast')]);
  const balances = async () => (await rowsOf(reader, 'accounts')).map(({ account, balance }) => [account, balance]);
  const waiting = () => runSql(db, `SELECT pid, objid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted`);
  const conductor = new Client(db);
  await conductor.connect();
  await conductor.query(PAUSE_AFTER_INSERT);

  const slowCall = [call('slow', '02-01', 60)];
  const first = apply(slow, slowCall).catch((error) => error.name);
  await eventually(async () => (await waiting()).length === 1);
  let hasOvertaken = false;
  const second = apply(fast, [call('fast', '02-01', 120)]).finally(() => (hasOvertaken = true));
  await eventually(async () => hasOvertaken || (await waiting()).length === 2);
  // The projections take whatever is visible now, and save their checkpoint.
  expect(await balances()).toContainEqual(['slow', 155_00]);

  if (end === 'is cut off') {
    const { pid } = (await waiting()).find(({ objid }) => objid === 42);
    await runSql(db, 'SELECT pg_terminate_backend($1)', [pid]);
    expect(await first).toBe('StoreUnavailableError');
  }
  await conductor.end();
  expect(await second).toEqual(['accepted']);
  expect(end === 'commits' ? await first : await apply(slow, slowCall)).toEqual(['accepted']);

  expect(await balances()).toEqual([
    ['fast', 155_00 - 2_10],
    ['slow', 155_00 - 1_05],
  ]);
  const positions = (await drain(reader.log)).map(({ position }) => position);
  expect(positions).toEqual(positions.map((_, n) => n + 1));
  await Promise.all(ledgers.map((ledger) => ledger.close()));
});
