/** Packets as `report-session` commands. An id is a digest of all that its command says, so it can never conflict. */
import { type Instant, formatInstant, instantOf } from '../../domain/calendar';
import { digest } from '../../domain/events/radius';
import type { ReadAccess } from '../../infra/read-db/read-db';
import { LIVE_SESSIONS } from '../../projections/live-sessions';
import type { Submission } from '../core/ledger/job';
import type { Client } from './clients';
import type { Progress, Sighting } from './matching';
import type { Report } from './requests';

/** A report that is less late than this is charged on arrival, which spares its account a rework. */
const ON_TIME_MS = 60_000;

/** It leads with a time, so that ids of one moment share pages of the index. Then come the seconds that `progressOf` reads. */
const idOf = (at: Instant, seconds: number, content: unknown): string =>
  `radius-${Math.floor(at / 1000).toString(36)}-${seconds}s-${digest(content)}`;
const SECONDS_IN_ID = /^radius-\w+-(\d+)s-/;

/** A request for access is a session's first report: nothing used, and some wanted. */
export function accessSubmission(client: Client, sim: string, session: string): Submission {
  const { region, network, grantBytes: want, holdSeconds, sender } = client;
  const command = {
    type: 'report-session',
    sim,
    session,
    service: 'data',
    region,
    network,
    bytes: 0,
    want,
    holdSeconds,
  };
  return { input: { id: `radius-access-${digest(command)}`, ...command }, sender, isQuestion: true };
}

/** Only our own clock dates a charge. The client's is used where it agrees, as it is the same in every retransmission. */
function dateOf({ at, timestamp = 0, delayMs }: Report): string | undefined {
  if (delayMs < ON_TIME_MS) return undefined;
  return formatInstant(Math.abs(timestamp * 1000 - at) < ON_TIME_MS ? timestamp * 1000 : at);
}

export function accountingSubmission(report: Report, first: Sighting): Submission {
  const { kind, client, device, sim, bytes, seconds = 0 } = report;
  const { session, limit = 0 } = first;
  // The router's limit cannot be raised, so holding more than is left of it would only keep funds from others.
  const want = bytes < limit ? limit - bytes : client.grantBytes;
  const isFinal = kind === 'stop';
  const command = {
    id: '',
    type: 'report-session',
    at: dateOf(report),
    sim,
    session,
    service: 'data',
    region: client.region,
    network: client.network,
    bytes,
    want: isFinal ? undefined : want,
    holdSeconds: isFinal ? undefined : client.holdSeconds,
    final: isFinal || undefined,
  };
  // The reports of an idle link differ only in their times, and each must renew the hold.
  const content = [command, report.seconds ?? report.timestamp];
  command.id = idOf(instantOf(first.at) + (seconds - (first.seconds ?? 0)) * 1000, seconds, content);
  const source = `RADIUS client ${client.name} at ${device.address}, Acct-Session-Id ${report.acctSessionId}`;
  return { input: command, sender: client.sender, source };
}

export async function progressOf(db: ReadAccess, session: string): Promise<Progress | undefined> {
  const [row] = (await db.lookup(LIVE_SESSIONS, ['session'], [[session]])).sort((a, b) => b.total - a.total);
  if (!row) return undefined;
  const [, seconds = 0] = SECONDS_IN_ID.exec((JSON.parse(row.report) as { id: string }).id) ?? [];
  return { bytes: row.total, seconds: Number(seconds), hasEnded: row.ended === 1, lastAt: row.reported_at };
}
