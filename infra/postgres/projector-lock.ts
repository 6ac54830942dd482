/** The lock under which read models are written. A worker that freezes while it holds the lock loses it within seconds. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Mutex } from '../mutex';
import { LOCKS, type Run } from './database';

/** The holder of the projector's lock shows this often that it is alive, and loses the lock after so long a silence. */
const HEARTBEAT_MS = 500;
const FROZEN_AFTER_SECONDS = 4;

/** A frozen worker keeps its connection open, with the server waiting to read from it or to write to it. */
const END_FROZEN_HOLDER = `
  SELECT pg_stat_clear_snapshot();
  SELECT pg_terminate_backend(a.pid) FROM pg_locks l JOIN pg_stat_activity a USING (pid)
  WHERE l.locktype = 'advisory' AND l.granted AND (l.classid, l.objid) = (${LOCKS.project}) AND a.datname = current_database()
    AND a.usename = current_user AND a.wait_event_type = 'Client'
    AND a.state_change < clock_timestamp() - interval '${FROZEN_AFTER_SECONDS} seconds'`;

/** Waits for as long as the holder is alive, which may be through a whole rebuild. */
async function takeLock(run: Run): Promise<void> {
  const tryLock = `SELECT pg_try_advisory_xact_lock(${LOCKS.project}) AS taken`;
  for (let pause = 2; !(await run<{ taken: boolean }>(tryLock)).rows[0]?.taken; pause = Math.min(2 * pause, 100)) {
    if (pause === 2) await run(`SELECT pg_advisory_xact_lock_shared(${LOCKS.waitToProject})`);
    if (pause === 100) await run(END_FROZEN_HOLDER);
    await sleep(pause);
  }
}

/** Whoever has had to wait holds a second lock, which only shows that it does. */
export async function isLockAwaited(run: Run): Promise<boolean> {
  const { rows } = await run(`
    SELECT 1 FROM pg_locks l JOIN pg_database d ON d.oid = l.database
    WHERE locktype = 'advisory' AND (classid, objid) = (${LOCKS.waitToProject}) AND pid <> pg_backend_pid() AND datname = current_database()`);
  return rows.length > 0;
}

/** Runs `work` under the lock, with a sign of life whenever the connection would otherwise be silent. */
export async function holdingLock<T>(run: Run, work: (run: Run) => Promise<T>): Promise<T> {
  await takeLock(run);
  const statements = new Mutex();
  let pending = 0;
  const inTurn: Run = <Row extends object>(text: string, values?: unknown[]) => {
    pending++;
    return statements.run(() => run<Row>(text, values)).finally(() => pending--);
  };
  const heartbeat = setInterval(() => void (pending === 0 && inTurn('SELECT 1').catch(() => undefined)), HEARTBEAT_MS);
  try {
    return await work(inTurn);
  } finally {
    clearInterval(heartbeat);
    await statements.run(() => Promise.resolve());
  }
}
