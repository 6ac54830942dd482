/** Ending a session that its gateway has not ended. */
import { formatInstant } from '../../../domain/calendar';
import type { Command } from '../../../domain/commands/schemas';
import { QUANTITY_FIELD, type Service } from '../../../domain/commands/usage';
import { type RadiusBody, digest } from '../../../domain/events/radius';
import { Refusal } from '../../../domain/refusal';
import { CONNECTIONS } from '../../../projections/connections';
import { LIVE_SESSIONS, type SessionRow } from '../../../projections/live-sessions';
import { retryOnConflict } from './context';
import type { Result } from './job';
import type { Ledger } from './ledger';

/** `ended` in the ledger, or `requested` of whichever RADIUS server knows its router. */
export const ENDINGS = ['ended', 'requested'] as const;
export type Ending = (typeof ENDINGS)[number];

/** Sends a final report of each one's total so far. That gives its hold back, and a later increase is still charged. */
export function closeSessions(ledger: Ledger, rows: readonly SessionRow[], sender: string): Promise<Result[]> {
  const submissions = rows.map(({ account, session, total, report }) => {
    const { service, destination, dialled, region, network, tier, direction } = JSON.parse(
      report,
    ) as Command<'report-session'>;
    const usage = { service, destination, dialled, region, network, tier, direction, [QUANTITY_FIELD[service]]: total };
    const input = {
      id: `end-${digest(session, usage)}`,
      type: 'report-session',
      account,
      session,
      ...usage,
      final: true,
    };
    return { input, isQuestion: true as const };
  });
  return ledger.apply(submissions, { sender });
}

/** Appends what `decide` gives for the stream's events, if anything, and says whether it did. */
export function appendAboutSession(
  ledger: Ledger,
  subject: string,
  decide: (events: readonly RadiusBody[], at: string) => RadiusBody | undefined,
): Promise<boolean> {
  return ledger.exclusively(({ streams }) =>
    retryOnConflict(async () => {
      const stream = await streams.one('radius', subject);
      const body = decide(stream.value, formatInstant(ledger.now()));
      return body ? (await streams.append(stream, [body])) || undefined : false;
    }),
  );
}

/** `service` is needed only where sessions of two services have one name. */
export async function endSession(
  ledger: Ledger,
  { account, session, service }: { account: string; session: string; service?: Service },
  by: string,
): Promise<Ending | Refusal> {
  const db = await ledger.current();
  const [row, another] = (await db.lookup(LIVE_SESSIONS, ['session', 'account'], [[session, account]])).filter(
    (one) => !one.ended && (one.expires_at ?? 0) > ledger.now() && one.service === (service ?? one.service),
  );
  if (!row) return new Refusal('unknown-usage', `account "${account}" has no running session "${session}"`);
  if (another) return new Refusal('invalid-command', `"service" is missing: several sessions are called "${session}"`);

  const [connection] = await db.lookup(CONNECTIONS, ['session'], [[session]]);
  if (typeof connection?.acct_session_id === 'string') {
    await appendAboutSession(ledger, connection.subject, (_events, at) => ({
      type: 'disconnect-requested',
      at,
      by,
      session,
    }));
    return 'requested';
  }
  // The router has not reported it. If it yet does, that is a session of its own, which can be seen and disconnected.
  if (connection)
    await appendAboutSession(ledger, connection.subject, (_events, at) => ({ type: 'grant-taken', at, by, session }));
  const [{ code, message = '' } = {}] = await closeSessions(ledger, [row], by);
  return code ? new Refusal(code, message) : 'ended';
}
