/** Loads what deciding usage needs beside the account: its sessions' entries, its capped SIMs' bytes, and reversed records. */
import { simMonth } from '../../../../domain/account/metering';
import { decodeEvent } from '../../../../domain/events/codec';
import { effectOf } from '../../../../domain/events/account';
import type { Receipt } from '../../../../domain/idempotency';
import { subjectOf } from '../../../../domain/events/streams';
import {
  SESSION_ENTRIES,
  type SessionRow,
  sessionRowOf,
  standingEntries,
} from '../../../../projections/session-entries';
import { SIM_USAGE } from '../../../../projections/sim-usage';
import type { LedgerContext } from '../context';
import type { Job } from '../job';
import type { StreamRepository } from '../streams/repository';
import type { AccountWork } from './account-work';

/** From the index, completed from each stream's tail. A session that is loaded already is passed over. */
export async function loadSessions(
  { db, log }: StreamRepository,
  named: Iterable<[AccountWork, string]>,
): Promise<void> {
  const wanted = new Map<string, { work: AccountWork; session: string; rows: SessionRow[] }>();
  for (const [work, session] of named)
    if (!work.meters.sessions?.has(session)) wanted.set(`${session}\n${work.stream.name}`, { work, session, rows: [] });
  if (wanted.size === 0) return;

  const all = [...wanted.values()];
  const indexed = await db.lookup(
    SESSION_ENTRIES,
    ['session', 'stream'],
    all.map(({ work, session }) => [session, work.stream.name]),
  );
  const refs = all.flatMap(({ work: { stream }, session }) =>
    stream.tail.ofSession(session).map((place) => ({ stream: stream.name, ...place })),
  );
  const unindexed = (refs.length > 0 ? await log.readEvents(refs) : []).map((stored) =>
    sessionRowOf(decodeEvent(stored), stored),
  );
  for (const row of [...indexed, ...unindexed]) if (row) wanted.get(`${row.session}\n${row.stream}`)?.rows.push(row);

  for (const { work, session, rows } of all) {
    work.isBehind ||= rows.some(({ revision }) => revision > work.stream.end.revision);
    (work.meters.sessions ??= new Map()).set(session, standingEntries(rows));
  }
}

/** The key under which a job's SIM is counted, if the job asks for a grant and the SIM has or had a cap. */
export function cappedSimOf(
  { stream: { value: account }, shared }: AccountWork,
  { command, at = shared.now }: Job,
): string | undefined {
  const asks = command.type === 'reserve' || (command.type === 'report-session' && command.want !== undefined);
  if (!asks || command.sim === undefined || !account?.head.cappedSims) return undefined;
  return simMonth(command.sim, at, account.head.zone);
}

/** A sum cannot be completed from a tail, so the read models catch up first. Only accounts with a capped SIM pay for that. */
export async function loadSimBytes(
  { streams, readModels }: LedgerContext,
  named: readonly [AccountWork, string][],
): Promise<void> {
  if (named.length === 0) return;
  await readModels.current();
  const wanted = new Map(named.map(([work, key]) => [`${subjectOf(work.stream.name)}\n${key}`, { work, key }]));
  for (const { work, key } of wanted.values()) (work.meters.simBytes ??= new Map()).set(key, 0);
  const keys = [...wanted.values()].map(({ work, key }) => [subjectOf(work.stream.name), key]);
  for (const { account, sim_month: key, bytes } of await streams.db.lookup(SIM_USAGE, SIM_USAGE.key, keys))
    wanted.get(`${account}\n${key}`)?.work.meters.simBytes?.set(key, bytes);
}

/** Its account got its first capped SIM in this very unit of work. */
export function lacksSimBytes(work: AccountWork, job: Job): boolean {
  const key = cappedSimOf(work, job);
  return key !== undefined && !work.meters.simBytes?.has(key);
}

/** The id of a reserved record that is being sent again after it was reversed. */
export function returningRecordOf({ receipts }: AccountWork, { command }: Job): string | undefined {
  const isReserved = command.type === 'rate-usage' && command.reservation !== undefined;
  return isReserved && receipts.get(command.id)?.ended ? command.id : undefined;
}

/** The receipt of a record that has ended points at the event that withdrew it. */
export async function loadWithdrawn({ log }: StreamRepository, named: readonly [AccountWork, string][]): Promise<void> {
  for (const [{ stream, receipts, meters }, id] of named) {
    const { revision, position } = receipts.get(id) as Receipt;
    for (const stored of await log.readEvents([{ stream: stream.name, revision, position }])) {
      const withdrawal = effectOf(decodeEvent(stored));
      if (withdrawal) (meters.withdrawn ??= new Map()).set(id, withdrawal.entry);
    }
  }
}
