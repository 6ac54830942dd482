/**
 * Gives each report its session, from streams that every server shares. Most reports only read them: something is
 * appended when a grant is made or taken, when a connection is first seen, and when a client restarts.
 */
import { DAY_MS, type Instant, formatInstant, instantOf } from '../../domain/calendar';
import { type Device, type RadiusBody, digest } from '../../domain/events/radius';
import { type LedgerContext, retryOnConflict } from '../core/ledger/context';
import type { Ledger } from '../core/ledger/ledger';
import type { StreamOf } from '../core/ledger/streams/repository';
import { type Match, type Sighting, match, settleDoubt, wasLost } from './matching';
import { progressOf } from './reports';
import { type Report, type Restart, isSameDevice, sessionName } from './requests';

type Stream = StreamOf<'radius'>;
export type Grant = RadiusBody<'access-granted'>;

const RETRANSMISSION_MS = 60_000;

const connectionOf = ({ client, sim, acctSessionId }: Report): string =>
  `connection-${digest(client.name, sim, acctSessionId)}`;
const restartsOf = ({ client, address }: Device): string => `restarts-${digest(client, address)}`;
/** By day, so that the stream that a Start has to read stays short. */
const grantsOf = (sim: string | undefined, at: Instant): string => `grants-${digest(sim, Math.floor(at / DAY_MS))}`;

const ofType = <T extends RadiusBody['type']>(bodies: readonly RadiusBody[], type: T): RadiusBody<T>[] =>
  bodies.filter((body) => body.type === type) as RadiusBody<T>[];

/** Bodies to append to several streams in one commit. */
class Appends {
  private readonly bodies = new Map<Stream, RadiusBody[]>();

  add(stream: Stream, body: RadiusBody): void {
    this.bodies.set(stream, [...(this.bodies.get(stream) ?? []), body]);
  }

  /** The stream's events, with those that wait here. */
  of(stream: Stream): RadiusBody[] {
    return [...stream.value, ...(this.bodies.get(stream) ?? [])];
  }

  /** False if another server got in the way of any. */
  async commit({ streams }: LedgerContext): Promise<boolean> {
    return (await streams.commit([...this.bodies].map(([stream, bodies]) => streams.stage(stream, bodies)))).size === 0;
  }
}

/** Each grant is kept under its SIM until a connection takes it. */
export function recordGrants(ledger: Ledger, grants: readonly { sim: string; grant: Grant }[]): Promise<boolean> {
  const subjects = grants.map(({ sim, grant }) => grantsOf(sim, instantOf(grant.at)));
  return ledger.exclusively((context) =>
    retryOnConflict(async () => {
      const found = await context.streams.fresh('radius', subjects);
      const appends = new Appends();
      grants.forEach(({ grant }, index) => {
        const stream = found[index] as Stream;
        if (!ofType(appends.of(stream), 'access-granted').some(({ session }) => session === grant.session))
          appends.add(stream, grant);
      });
      return (await appends.commit(context)) || undefined;
    }),
  );
}

/** Gives the instant of the restart, which for a retransmission is that of the original. */
export function recordRestart(ledger: Ledger, { client, device, at, packet }: Restart): Promise<Instant> {
  return ledger.exclusively(({ streams }) =>
    retryOnConflict(async () => {
      const stream = await streams.one('radius', restartsOf(device));
      const original = ofType(stream.value, 'client-restarted').findLast((one) => one.packet === packet);
      if (original && at - instantOf(original.at) < RETRANSMISSION_MS) return instantOf(original.at);
      const body: RadiusBody = { type: 'client-restarted', at: formatInstant(at), by: client.sender, device, packet };
      return (await streams.append(stream, [body])) ? at : undefined;
    }),
  );
}

interface Opening {
  report: Report;
  stream: Stream;
  restarts: RadiusBody<'client-restarted'>[];
}

/** The Class names the grant. Without ours, it is the router's latest for that SIM, or the one for that very connection. */
function grantFor({ report, restarts }: Opening, connection: string, events: readonly RadiusBody[]): Grant | undefined {
  const takers = new Map(ofType(events, 'grant-taken').map((taken) => [taken.session, taken.connection]));
  const grants = ofType(events, 'access-granted');
  // A server may have taken it for this connection, and stopped before it could say so in the connection's stream.
  const taken = grants.find(({ session }) => takers.get(session) === connection);
  if (taken) return taken;
  const free = grants.filter((grant) => !takers.has(grant.session) && !wasLost(grant, restarts, report));
  if (report.grant) return free.find(({ session }) => session === report.grant);
  const live = free.filter(
    (grant) => instantOf(grant.expiresAt) > report.at && isSameDevice(grant.device, report.device),
  );
  return live.findLast((grant) => grant.acctSessionId === report.acctSessionId) ?? live.at(-1);
}

/** For each new connection, its grant's session or else one of its own. Undefined if another server got in the way. */
async function takeGrants(
  context: LedgerContext,
  openings: readonly Opening[],
): Promise<Pick<Grant, 'session' | 'limit'>[] | undefined> {
  const subjects = openings.flatMap(({ report: { sim, at } }) => [grantsOf(sim, at - DAY_MS), grantsOf(sim, at)]);
  const found = await context.streams.fresh('radius', subjects);
  const appends = new Appends();
  const sessions = openings.map((opening, index) => {
    const { report, stream } = opening;
    const days = found.slice(2 * index, 2 * index + 2);
    const connection = sessionName(stream.name, ofType(stream.value, 'connection-identified').length);
    const events = days.flatMap((day) => appends.of(day));
    const grant = grantFor(opening, connection, events);
    const day = grant && days.find(({ value }) => value.includes(grant));
    if (!grant || !day) return { session: connection };
    const { session } = grant;
    if (!ofType(events, 'grant-taken').some((taken) => taken.session === session))
      appends.add(day, {
        type: 'grant-taken',
        at: formatInstant(report.at),
        by: report.client.sender,
        session,
        connection,
      });
    return grant;
  });
  const isDone = await appends.commit(context);
  context.streams.release('radius', subjects);
  return isDone ? sessions : undefined;
}

function sightingOf(report: Report, { session, limit }: Pick<Grant, 'session' | 'limit'>): Sighting {
  const { client, device, sim, acctSessionId, userName, framedAddress, timestamp, seconds, bytes } = report;
  return {
    type: 'connection-identified',
    at: formatInstant(report.at),
    by: client.sender,
    session,
    device,
    sim,
    acctSessionId,
    userName,
    framedAddress,
    class: report.class,
    timestamp,
    seconds,
    bytes: Math.min(bytes, Number.MAX_SAFE_INTEGER),
    limit,
  };
}

async function tryToIdentify(
  context: LedgerContext,
  reports: readonly Report[],
): Promise<(Sighting | undefined)[] | undefined> {
  const subjects = reports.flatMap((report) => [connectionOf(report), restartsOf(report.device)]);
  const found = await context.streams.fresh('radius', subjects);
  const results: (Sighting | undefined)[] = reports.map(() => undefined);
  const [seen, changed] = [new Set<Stream>(), new Set<Stream>()];
  const [openings, appends] = [[] as (Opening & { index: number })[], new Appends()];
  let hasCaughtUp = false;

  for (const [index, report] of reports.entries()) {
    const [stream, restarted] = [found[2 * index] as Stream, found[2 * index + 1] as Stream];
    if (changed.has(stream)) continue;
    const [sightings, restarts] = [
      ofType(stream.value, 'connection-identified'),
      ofType(restarted.value, 'client-restarted'),
    ];
    let result: Match = match(report, sightings, restarts);
    if (result.kind !== 'same') changed.add(stream);
    if (result.kind === 'doubtful') {
      if (seen.has(stream)) continue;
      if (!hasCaughtUp) await context.readModels.current();
      hasCaughtUp = true;
      result = settleDoubt(report, result, await progressOf(context.streams.db, result.sighting.session));
    }
    seen.add(stream);
    if (result.kind === 'new') openings.push({ report, stream, restarts, index });
    else {
      const { session } = result.sighting;
      if (result.kind === 'continued') appends.add(stream, sightingOf(report, result.sighting));
      results[index] = sightings.find((first) => first.session === session);
    }
  }

  const sessions = openings.length > 0 ? await takeGrants(context, openings) : [];
  if (!sessions) return undefined;
  openings.forEach(({ report, stream, index }, place) => {
    appends.add(stream, (results[index] = sightingOf(report, sessions[place] as Grant)));
  });
  return (await appends.commit(context)) ? results : undefined;
}

/**
 * For each report, the first sighting of its session. Where that depends on an earlier one of these reports, it is
 * undefined: ask again once the others are in the ledger. The first report always has its answer.
 */
export function identify(ledger: Ledger, reports: readonly Report[]): Promise<(Sighting | undefined)[]> {
  return ledger.exclusively((context) => retryOnConflict(() => tryToIdentify(context, reports)));
}
