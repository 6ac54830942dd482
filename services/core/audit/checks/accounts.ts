/** Decides every account afresh, and tells a fault from work that is under way or was cut short. */
import { sql } from 'kysely';
import type { Account } from '../../../../domain/account/account';
import { staleSince } from '../../../../domain/account/history-needed';
import { formatInstant } from '../../../../domain/calendar';
import { decodeEvent } from '../../../../domain/events/codec';
import { streamName } from '../../../../domain/events/streams';
import type { LedgerFacts } from '../../../../domain/ledger-facts';
import { memoize } from '../../../../domain/memoize';
import type { Unit } from '../../../../domain/money';
import { type EventLog, type EventRef, MAX_APPEND_BYTES, appendBytes } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import type { Snapshot } from '../../../../projections/projection';
import { type SNAPSHOTS, loadSnapshots } from '../../../../projections/snapshots';
import { inPages } from '../../reports/paging';
import { type Findings, type Flows, faultOf } from '../report';
import { HEADS, type Head } from './chain';
import { Tally } from './conservation';
import { Replay } from './replay';

/** `db` holds the fresh fold. */
interface Source {
  log: EventLog;
  db: ReadAccess;
}

export async function checkAccounts(
  source: Source,
  facts: LedgerFacts,
  findings: Findings,
  advance: (entries: number) => Promise<void>,
): Promise<{ accounts: number; flows: Flows[] }> {
  const { db, log } = source;
  const catalogAt = memoize(100, (edition: number) => facts.catalog.copy(edition));
  const tallies = new Map<Unit, Tally>();
  const waiting = { count: 0, first: '' };
  let accounts = 0;

  const names = db.query.withTables<Tables<typeof SNAPSHOTS>>().selectFrom('account_snapshots').select('account');
  for await (const { account: name } of inPages(names, ['account'])) {
    const [{ account }] = (await loadSnapshots(db, [name])) as [Snapshot];
    const [last] = (await db.lookup(HEADS, HEADS.key, [[streamName('account', name)]])) as [Head];
    const { head, unit } = account;
    const replayUnder = (edition: number): Promise<Replay> =>
      new Replay(source, account, catalogAt(edition)).run(last, advance);

    let replay = await replayUnder(head.edition);
    const lacksRule = !head.unfinished && replay.faults.length === 0 && replay.due.at <= head.clock;
    if ((lacksRule || replay.faults.length > 0) && (await mayBeCutShort(log, last))) {
      // The edition that a write was decided under is on its last event.
      for (let edition = head.edition + 1; replay.faults.length > 0 && edition <= facts.catalog.edition; edition++) {
        const later = await replayUnder(edition);
        if (later.faults.length === 0) replay = later;
      }
    } else if (lacksRule) {
      const problem = `should be followed by "${replay.due.rule}" at ${formatInstant(replay.due.at)}, which the log does not have`;
      findings.add(faultOf('decisions', last, problem));
    }

    for (const fault of replay.faults) findings.add(fault);
    if (replay.faults.length === 0 && hasWorkWaiting(account, replay, facts) && waiting.count++ === 0)
      waiting.first = name;
    if (account.family.spendable(account.state))
      tallies.set(unit, replay.tally.include(tallies.get(unit) ?? new Tally()));
    if (!head.isVoid) accounts++;
  }

  await checkOpened(db, findings);
  if (waiting.count > 0) {
    const others = waiting.count > 1 ? ` and ${waiting.count - 1} more` : '';
    findings.notes.push(
      `A close, a rerate or a correction is under way, or was cut short, on account "${waiting.first}"${others}. The ledger finishes it when it is next opened; verify again then.`,
    );
  }
  return { accounts, flows: [...tallies.keys()].sort().map((unit) => (tallies.get(unit) as Tally).flows(unit)) };
}

function hasWorkWaiting({ head }: Account, { due }: Replay, facts: LedgerFacts): boolean {
  return head.unfinished !== null || due.at <= facts.clockOf(head) || staleSince(head, facts.catalog) !== undefined;
}

/** Only a write too large for one append can be seen in part, and then the stream ends with a large share of it. */
async function mayBeCutShort(log: EventLog, { stream, revision }: EventRef): Promise<boolean> {
  const from = Math.max(0, revision + 1 - PAGE_SIZE);
  const [page = []] = await log.readStreams([{ stream, from, limit: revision + 1 - from }]);
  const written = page.filter(({ type }) => type !== 'claim-fenced');
  const times = written.map((stored) => decodeEvent(stored).recordedAt);
  const lastWrite = written.slice(times.indexOf(times.at(-1) as string));
  return lastWrite.reduce((bytes, event) => bytes + appendBytes(event), 0) > MAX_APPEND_BYTES / 2;
}

/** The fold passes over the events of an account that was never opened. */
async function checkOpened(db: ReadAccess, findings: Findings): Promise<void> {
  const orphans = sql<EventRef>`
    SELECT m.stream, m.revision, min(m.position) AS position FROM audit_heads h CROSS JOIN audit_mentions m
    WHERE m.stream = h.stream AND substr(h.stream, ${'account-'.length + 1}) NOT IN (SELECT account FROM account_snapshots)
    GROUP BY m.stream ORDER BY 3 LIMIT 1000`;
  for (const ref of (await orphans.execute(db.query)).rows)
    findings.blame('decisions', ref, 'belongs to an account that was never opened');
}
