/** Records with different ids and the same account, instant, service and quantity. Only those that share an instant are read. */
import { sql } from 'kysely';
import type { Account } from '../../../domain/account/account';
import { type Instant, formatInstant } from '../../../domain/calendar';
import { QUANTITY_FIELD, type Service, quantityOf } from '../../../domain/commands/usage';
import type { Command } from '../../../domain/commands/schemas';
import { effectOf } from '../../../domain/events/account';
import { decodeEvent, isOf } from '../../../domain/events/codec';
import { streamName, subjectOf } from '../../../domain/events/streams';
import { type Amount, type Unit, formatAmount } from '../../../domain/money';
import type { ReadAccess, Tables, Value } from '../../../infra/read-db/read-db';
import { KEPT_USAGE } from '../../../projections/kept-usage';
import { RECEIPTS } from '../../../projections/receipts';
import { SNAPSHOTS, accountOfSnapshot } from '../../../projections/snapshots';
import { type TIMELINES, pointersWithin } from '../../../projections/timelines';
import type { Ledger } from '../ledger/ledger';
import { type Page, pageOf } from './paging';

export interface PossibleDuplicate {
  account: string;
  at: string;
  service: Service;
  /** In seconds, bytes or messages, as `measure` says. */
  quantity: number;
  measure: string;
  /** Of each record's cost. */
  unit: Unit;
  /** In order of arrival. */
  records: { id: string; sim: string | null; cost: Amount; import: string | null }[];
}

export interface DuplicateFilter {
  account?: string;
  from?: Instant;
  to?: Instant;
}

interface Standing {
  command: Command<'rate-usage'>;
  cost: Amount;
  import: string | undefined;
}

type Alike = [Standing, Standing, ...Standing[]];

const INSTANTS_PER_READ = 200;
/** A large pool has many records at every instant. A page ends, with a key to go on from, once it has read this many. */
const RECORDS_PER_PAGE = 50_000;

function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

/** Where usage commutes, many devices share the account, and two that are both named are told apart. */
function alikeAmong(records: readonly Standing[], { family }: Account): Alike[] {
  return groupBy(records, ({ command }) => `${command.service} ${quantityOf(command)}`)
    .flatMap((alike) =>
      family.usageCommutes && alike.every(({ command }) => command.sim !== undefined)
        ? groupBy(alike, ({ command }) => command.sim)
        : [alike],
    )
    .filter((alike): alike is Alike => alike.length > 1);
}

type Shared = { stream: string; at: Instant };

/** The records of an instant that are neither reversed nor kept. */
async function standingAt({ log }: Ledger, db: ReadAccess, { stream, at }: Shared): Promise<Standing[]> {
  const pointers = await pointersWithin(db, [{ stream, isUsage: true, from: at, through: at }]);
  const found = (await log.readEvents(pointers)).flatMap((stored): Standing[] => {
    const event = decodeEvent(stored);
    const { entry, now } = (isOf(event, 'account') && effectOf(event)) || {};
    if (!now || entry?.command?.type !== 'rate-usage') return [];
    return [{ command: entry.command, cost: now.rating?.cost ?? '0', import: entry.import }];
  });
  const kept = await db.lookup(
    KEPT_USAGE,
    KEPT_USAGE.key,
    found.map(({ command }) => [stream, command.id]),
  );
  const keptIds = new Set(kept.map(({ usage }) => usage));
  return found.filter(({ command }) => !keptIds.has(command.id));
}

/** A correction moves a record's pointer, so the order of arrival is taken from its receipt. */
async function viewOf(
  db: ReadAccess,
  { stream, at }: Shared,
  { head, unit }: Account,
  alike: Alike,
): Promise<PossibleDuplicate> {
  const receipts = await db.lookup(
    RECEIPTS,
    RECEIPTS.key,
    alike.map(({ command }) => [command.id, stream]),
  );
  const arrivals = new Map(receipts.map(({ id, revision }) => [id, revision]));
  const arrivalOf = ({ command }: Standing): number => arrivals.get(command.id) ?? 0;
  const records = alike
    .toSorted((a, b) => arrivalOf(a) - arrivalOf(b))
    .map(({ command, cost, import: from }) => ({
      id: command.id,
      sim: command.sim ?? null,
      cost: formatAmount(cost, unit),
      import: from ?? null,
    }));
  const [{ command }] = alike;
  return {
    account: head.account,
    at: formatInstant(at),
    service: command.service,
    quantity: quantityOf(command),
    measure: QUANTITY_FIELD[command.service],
    unit,
    records,
  };
}

/** By account and instant. A page may be short, or longer than `limit` by the other groups of its last instant. */
export async function possibleDuplicatesPage(
  ledger: Ledger,
  { account, from, to }: DuplicateFilter,
  { after, limit }: { after?: readonly Value[]; limit: number },
): Promise<Page<PossibleDuplicate>> {
  const db = await ledger.current();
  let query = db.query
    .withTables<Tables<typeof TIMELINES>>()
    .selectFrom('timelines')
    .select(['stream', 'at', sql<number>`count(*)`.as('records')])
    .where('is_usage', '=', 1)
    .groupBy(['stream', 'is_usage', 'at'])
    .having(sql<boolean>`count(*) > 1`);
  if (account !== undefined) query = query.where('stream', '=', streamName('account', account));
  if (from !== undefined) query = query.where('at', '>=', from);
  if (to !== undefined) query = query.where('at', '<=', to);

  const rows: PossibleDuplicate[] = [];
  for (let read = 0; ;) {
    const page = await pageOf(query, ['stream', 'is_usage', 'at'], { after, limit: INSTANTS_PER_READ });
    const names = [...new Set(page.rows.map(({ stream }) => subjectOf(stream)))];
    const snapshots = await db.lookup(
      SNAPSHOTS,
      ['account'],
      names.map((name) => [name]),
    );
    const accounts = new Map(snapshots.map((row) => [row.account, accountOfSnapshot(row.snapshot)]));
    for (const shared of page.rows) {
      const owner = accounts.get(subjectOf(shared.stream));
      if (owner)
        for (const alike of alikeAmong(await standingAt(ledger, db, shared), owner))
          rows.push(await viewOf(db, shared, owner, alike));
      read += Number(shared.records);
      after = [shared.stream, 1, shared.at];
      if (rows.length >= limit || read >= RECORDS_PER_PAGE)
        return { rows, next: page.next || shared !== page.rows.at(-1) ? [...after] : undefined };
    }
    if (!page.next) return { rows, next: undefined };
  }
}

export async function* listPossibleDuplicates(
  ledger: Ledger,
  filter: DuplicateFilter,
): AsyncGenerator<PossibleDuplicate> {
  for (let after: Value[] | undefined; ;) {
    const { rows, next } = await possibleDuplicatesPage(ledger, filter, { after, limit: 1_000 });
    yield* rows;
    if (!next) return;
    after = next;
  }
}
