/** Which sessions are running, how far has each come, and which may not go on? */
import { expiryOf } from '../domain/account/granting';
import { instantOf } from '../domain/calendar';
import { isUsage } from '../domain/commands/schemas';
import { type AccountBody, type Hold, effectOf } from '../domain/events/account';
import { toScaled } from '../domain/money';
import type { Outcome } from '../domain/timeline/outcome';
import type { RowOf, Table } from '../infra/read-db/read-db';
import { type Projection, valuesOf } from './projection';

/**
 * A row stays when its session ends, for a late report may still come. `expires_at` is when it counts as abandoned.
 * `through` is the total that it may reach, and `report` its furthest report, as JSON. `entries` is how many of its
 * reports stand, and `cost` theirs, scaled.
 */
export const LIVE_SESSIONS = {
  name: 'live_sessions',
  columns: {
    session: 'text',
    account: 'text',
    service: 'text',
    sim: 'text?',
    sender: 'text',
    started_at: 'integer',
    reported_at: 'integer',
    expires_at: 'integer?',
    ended: 'integer',
    total: 'integer',
    through: 'integer',
    denied: 'text?',
    entries: 'integer',
    cost: 'integer',
    report: 'text',
  },
  key: ['session', 'account', 'service'],
  indexes: [['expires_at'], ['denied', 'expires_at']],
} as const satisfies Table;

export type SessionRow = RowOf<typeof LIVE_SESSIONS>;
type Key = Pick<SessionRow, 'session' | 'account' | 'service'>;

/** A last grant that is only the rest of a step which is billed already lets a link run on no more than none does. */
function denialOf({ denied, last, amount, rating }: Hold): string | null {
  if (denied || !last) return denied ?? null;
  if (rating) return rating.billed === 0 ? 'cap-reached' : null;
  return amount === '0' ? 'insufficient-funds' : null;
}

function noteReport(row: SessionRow, { at: when, command, hold, progress, outcome }: AccountBody): void {
  if (!progress || !command) return;
  const at = instantOf(when);
  const hasGrown = progress.total > row.total;
  const isRunning = command.type === 'report-session' && !command.final;
  if (command.type === 'report-session') {
    row.started_at = Math.min(row.started_at, at);
    row.reported_at = Math.max(row.reported_at, at);
    const reported = command.bytes ?? command.seconds ?? command.messages ?? 1;
    if (!row.report || reported === progress.total) row.report = JSON.stringify(command);
  }
  [row.total, row.ended] = [progress.total, Number(progress.ended === true)];
  if (!isRunning) Object.assign(row, { expires_at: null, denied: null });
  else if (!progress.ended) {
    row.expires_at = Math.max(row.expires_at ?? 0, instantOf(expiryOf(command, at, hold?.granted ?? 0)));
    // An old report that finds nothing held is answered with a grant of nothing, which says nothing of the session.
    if (hold && (hold.granted > 0 || hold.last)) [row.through, row.denied] = [hold.through ?? 0, denialOf(hold)];
  } else if (hasGrown && outcome?.uncovered !== undefined) {
    // It was taken to be over, and yet runs on with nothing to pay for it.
    [row.expires_at, row.denied] = [instantOf(expiryOf(command, at, 0)), 'insufficient-funds'];
  }
}

const countOf = (outcome: Outcome | undefined): number => Number(outcome?.rating?.session !== undefined);
const costOf = (outcome: Outcome | undefined): number =>
  countOf(outcome) ? toScaled(outcome?.rating?.cost ?? '0') : 0;

function foldSession(known: SessionRow | undefined, key: Key, event: AccountBody): SessionRow | undefined {
  const { command, by } = event;
  const at = instantOf(event.at);
  const row =
    known ??
    (command?.type === 'report-session'
      ? {
          ...key,
          sim: command.sim ?? null,
          sender: by,
          started_at: at,
          reported_at: at,
          expires_at: null,
          ended: 0,
          total: 0,
          through: 0,
          denied: null,
          entries: 0,
          cost: 0,
          report: '',
        }
      : undefined);
  if (!row) return undefined;
  const { entry, was, now } = effectOf(event) ?? {};
  if (entry?.command?.type === 'report-session') row.entries += Number(now !== undefined) - Number(was !== undefined);
  row.cost += costOf(now) - costOf(was);
  noteReport(row, event);
  return row;
}

const nameOf = ({ session, account, service }: Key): string => `${session}\n${account}\n${service}`;

export const liveSessions: Projection = {
  tables: [LIVE_SESSIONS],
  // It keeps its events until it has read their rows, so it takes them a page at a time.
  hasRowForEachEvent: true,
  start() {
    const changes = new Map<string, { key: Key; events: AccountBody[] }>();
    return {
      add(event, _stored, account) {
        const { command, resolved } = (account && effectOf(event)?.entry) ?? {};
        if (!account || !resolved?.session || !command || !isUsage(command)) return;
        const key = { session: command.session ?? '', account: account.head.account, service: command.service };
        const name = nameOf(key);
        if (!changes.get(name)?.events.push(event)) changes.set(name, { key, events: [event] });
      },
      async flush(db) {
        if (changes.size === 0) return;
        const keys = [...changes.values()].map(({ key }) => [key.session, key.account, key.service]);
        const stored = new Map(
          (await db.lookup(LIVE_SESSIONS, LIVE_SESSIONS.key, keys)).map((row) => [nameOf(row), row]),
        );
        const rows = [...changes].flatMap(
          ([name, { key, events }]) =>
            events.reduce((row, event) => foldSession(row, key, event), stored.get(name)) ?? [],
        );
        await db.upsert(LIVE_SESSIONS, valuesOf(LIVE_SESSIONS, rows));
      },
    };
  },
};
