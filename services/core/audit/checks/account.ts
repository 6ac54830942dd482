/** Decides one account afresh, and tells a fault from work that is under way or was cut short. Any thread can do this. */
import type { Account } from '../../../../domain/account/account';
import { staleSince } from '../../../../domain/account/history-needed';
import { formatInstant } from '../../../../domain/calendar';
import { decodeEvent } from '../../../../domain/events/codec';
import type { LedgerFacts } from '../../../../domain/ledger-facts';
import { memoize } from '../../../../domain/memoize';
import type { Unit } from '../../../../domain/money';
import type { Catalog } from '../../../../domain/plans/catalog';
import { type EventLog, type EventRef, MAX_APPEND_BYTES, appendBytes } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import { sessionEntries } from '../../../../projections/session-entries';
import { type Fault, faultOf } from '../report';
import { withScratchDb } from '../scratch';
import type { StoredTally } from './conservation';
import { AccountReading, type Source } from './recorded';
import { type Recorded, Replay } from './replay';

export interface AccountTask {
  stream: string;
  /** The first revision that no earlier verification has seen. */
  firstNew: number;
}

export interface Verdict {
  stream: string;
  /** How many events it speaks of, and the hash of the last. */
  events: number;
  hash: string;
  faults: Fault[];
  isOpen: boolean;
  hasWorkWaiting: boolean;
  /** Where the account has a balance. */
  flows?: { unit: Unit; sums: StoredTally };
}

type Advance = (entries: number) => Promise<void>;
export type CheckAccount = (task: AccountTask, advance?: Advance) => Promise<Verdict>;

/** `work` may check any number of accounts, one at a time. `facts` are the ledger's at the position `through`. */
export function withAccountChecks<T>(
  { log, through, facts, folder }: { log: EventLog; through: number; facts: LedgerFacts; folder?: string },
  work: (check: CheckAccount) => Promise<T>,
): Promise<T> {
  const catalogAt = memoize(100, (edition: number) => facts.catalog.copy(edition));
  return withScratchDb(async (db) => {
    await db.recreate(sessionEntries.tables);
    return work((task, advance) => checkAccount({ log, db, through, facts, catalogAt, advance }, task));
  }, folder);
}

interface Context extends Source {
  facts: LedgerFacts;
  catalogAt: (edition: number) => Catalog;
  advance: Advance | undefined;
}

async function checkAccount(context: Context, { stream, firstNew }: AccountTask): Promise<Verdict> {
  const reading = await AccountReading.of(context, stream, firstNew);
  const { account, lives, last, events, firstMention, decidedFrom, faults } = reading;
  const verdict: Verdict = { stream, events, hash: last?.hash ?? '', faults, isOpen: false, hasWorkWaiting: false };
  if (!account || !last) {
    if (firstMention) faults.push(faultOf('decisions', firstMention, 'belongs to an account that was never opened'));
    return verdict;
  }
  const replay = await replayOf(context, { account, lives, db: context.db, last, decidedFrom }, faults);
  faults.push(...replay.faults);
  verdict.isOpen = !account.head.isVoid;
  verdict.hasWorkWaiting = replay.faults.length === 0 && hasWorkWaiting(account, replay, context.facts);
  if (account.family.spendable(account.state)) verdict.flows = { unit: account.unit, sums: replay.tally.store() };
  return verdict;
}

async function replayOf(
  { log, facts, catalogAt, advance }: Context,
  recorded: Recorded,
  faults: Fault[],
): Promise<Replay> {
  const { head } = recorded.account;
  const replayUnder = (edition: number): Promise<Replay> => new Replay(recorded, catalogAt(edition)).run(advance);
  let replay = await replayUnder(head.edition);
  const lacksRule = !head.unfinished && replay.faults.length === 0 && replay.due.at <= head.clock;
  if ((lacksRule || replay.faults.length > 0) && (await mayBeCutShort(log, recorded.last))) {
    // The edition that a write was decided under is on its last event.
    for (let edition = head.edition + 1; replay.faults.length > 0 && edition <= facts.catalog.edition; edition++) {
      const later = await replayUnder(edition);
      if (later.faults.length === 0) replay = later;
    }
  } else if (lacksRule) {
    const problem = `should be followed by "${replay.due.rule}" at ${formatInstant(replay.due.at)}, which the log does not have`;
    faults.push(faultOf('decisions', recorded.last, problem));
  }
  return replay;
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
