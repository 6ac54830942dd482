/**
 * Disconnects the sessions that may not go on. It learns of them from the read models, so the cause may have come
 * through any process, and it claims each in the log, so only one of several servers sends the request.
 */
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR_MS, type Instant, instantOf } from '../../domain/calendar';
import { DISCONNECT_REASONS, type DisconnectReason } from '../../domain/events/radius';
import { ATTRIBUTE, addressAttribute, escapedAttribute } from '../../infra/radius/attributes';
import { sendDisconnect } from '../../infra/radius/disconnect';
import type { Attribute } from '../../infra/radius/packet';
import type { RowOf, Tables } from '../../infra/read-db/read-db';
import type { CONNECTIONS } from '../../projections/connections';
import type { LIVE_SESSIONS, SessionRow } from '../../projections/live-sessions';
import { appendAboutSession, closeSessions } from '../core/ledger/end-session';
import type { Ledger } from '../core/ledger/ledger';
import { alertsAfter } from '../core/reports/alerts';
import type { Client, Clients } from './clients';
import type { Sighting } from './matching';
import type { RadiusMetrics } from './metrics';

export interface CutOffSettings {
  /** The address that requests are sent from. */
  from: string | undefined;
  tickMs?: number;
  waitsMs?: readonly number[];
}

const TICK_MS = 250;
/** A satellite link takes a second or two there and back. */
const WAITS_MS = [2_000, 4_000, 8_000, 16_000];
/** A request that is still unanswered after this long was its server's last. */
const CLAIM_MS = 45_000;
/** After an ACK, reports that were on their way may still come. */
const SETTLING_MS = 30_000;
const MAX_AT_ONCE = 256;
const ALERTS_PER_TURN = 500;
const SESSION_NOT_FOUND = 503;

type Row = SessionRow & RowOf<typeof CONNECTIONS>;

/** A router that goes on reporting a session is told again, and so is one that an operator asks about again. */
function isDue({ requested_at, sent_at, answered_at, answer, reported_at }: Row, now: Instant): boolean {
  if (sent_at === null) return true;
  if (answered_at === null) return now - sent_at > CLAIM_MS;
  return (requested_at ?? 0) > answered_at || reported_at > answered_at + (answer === 'ack' ? SETTLING_MS : 0);
}

function attributesOf({ acctSessionId, userName, framedAddress, device }: Sighting): Attribute[] {
  const { nasAddress, nasIdentifier } = device;
  return [
    escapedAttribute(ATTRIBUTE.acctSessionId, acctSessionId),
    userName && escapedAttribute(ATTRIBUTE.userName, userName),
    framedAddress && addressAttribute(ATTRIBUTE.framedIpAddress, framedAddress),
    nasAddress && addressAttribute(ATTRIBUTE.nasIpAddress, nasAddress),
    nasIdentifier && escapedAttribute(ATTRIBUTE.nasIdentifier, nasIdentifier),
  ].filter((attribute) => typeof attribute === 'object');
}

export class CutOff {
  private readonly stopping = new AbortController();
  private readonly underWay = new Map<string, Promise<void>>();
  /** Accounts that were announced as barred or empty. One that is missed here is found out by its session's next report. */
  private readonly announced = new Map<string, DisconnectReason>();
  private readonly running: Promise<void>;

  constructor(
    private readonly ledger: Ledger,
    private readonly clients: Clients,
    private readonly metrics: RadiusMetrics,
    private readonly settings: CutOffSettings,
    private alertPosition: number,
  ) {
    setMaxListeners(MAX_AT_ONCE + 1, this.stopping.signal);
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    await Promise.all(this.underWay.values());
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      await this.turn().catch(this.complain);
      await sleep(this.settings.tickMs ?? TICK_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  private readonly complain = (error: Error): void =>
    this.metrics.warn('sessions could not be cut off, and will be tried again', { detail: error.message });

  private async turn(): Promise<void> {
    if (this.announced.size === 0) await this.readAlerts();
    const now = this.ledger.now();
    for (const row of await this.candidates(now)) {
      const client = this.clients.at(row.address);
      if (client?.name !== row.client || this.underWay.has(row.session) || !isDue(row, now)) continue;
      const reason = row.requested_at === null ? (this.announced.get(row.account) ?? row.denied) : 'operator';
      if (client.disconnectPort === undefined && (reason !== 'operator' || row.ended)) continue;
      if (this.underWay.size >= MAX_AT_ONCE) return;
      const work = this.disconnect(row, client, reason as DisconnectReason).catch(this.complain);
      this.underWay.set(
        row.session,
        work.finally(() => this.underWay.delete(row.session)),
      );
    }
    this.announced.clear();
  }

  private async readAlerts(): Promise<void> {
    const { announced } = this;
    for (const { position, alert } of await alertsAfter(this.ledger.readDb, this.alertPosition, ALERTS_PER_TURN)) {
      const { kind } = alert;
      const account = alert.account ?? '';
      const reason = kind.startsWith('service-') ? 'barred' : 'insufficient-funds';
      if (kind === 'service-barred' || (kind === 'balance-empty' && !announced.has(account)))
        announced.set(account, reason);
      else if (kind.endsWith('-restored') && announced.get(account) === reason) announced.delete(account);
      this.alertPosition = position;
    }
  }

  /** Each query can use an index, which one with `or` could not. */
  private async candidates(now: Instant): Promise<Row[]> {
    const connected = this.ledger.readDb.query
      .withTables<Tables<typeof LIVE_SESSIONS | typeof CONNECTIONS>>()
      .selectFrom('live_sessions as s')
      .innerJoin('connections as c', 'c.session', 's.session')
      .selectAll('s')
      .selectAll('c')
      .where('s.expires_at', '>', now)
      .where('c.acct_session_id', 'is not', null);
    const asked = this.ledger.readDb.query
      .withTables<Tables<typeof CONNECTIONS>>()
      .selectFrom('connections')
      .select('session')
      .where('requested_at', '>', now - HOUR_MS);
    const queries = [connected.where('s.session', 'in', asked), connected.where('s.denied', 'in', DISCONNECT_REASONS)];
    if (this.announced.size > 0) queries.push(connected.where('s.account', 'in', [...this.announced.keys()]));
    const rows: Row[][] = [];
    for (const query of queries) rows.push(await query.execute());
    return rows.flat();
  }

  private async disconnect(row: Row, client: Client, reason: DisconnectReason): Promise<void> {
    const { ledger, settings } = this;
    const { session, subject, address } = row;
    const { sender: by, secret, disconnectPort: port } = client;
    if (port === undefined) return void (await closeSessions(ledger, [row], by));

    let sighting: Sighting | undefined;
    const isMine = await appendAboutSession(ledger, subject, (events, at) => {
      const own = events.filter((event) => 'session' in event && event.session === session);
      sighting = own.findLast((event) => event.type === 'connection-identified');
      // The read models may be behind what another server, or this one, has just done.
      const last = own.findLast(({ type }) => type === 'disconnect-sent' || type === 'disconnect-answered');
      const isKnown = !last || instantOf(last.at) === (last.type === 'disconnect-sent' ? row.sent_at : row.answered_at);
      return isKnown ? { type: 'disconnect-sent', at, by, session, reason } : undefined;
    });
    if (!isMine || !sighting) return;

    const { signal } = this.stopping;
    const { from, waitsMs = WAITS_MS } = settings;
    const result = await sendDisconnect({
      from,
      address,
      port,
      secret,
      attributes: attributesOf(sighting),
      waitsMs,
      signal,
    });
    // The claim runs out, and then another server, or this one's next start, sends it again.
    if (result.answer === 'none' && signal.aborted) return;
    await appendAboutSession(ledger, subject, (_events, at) => ({
      type: 'disconnect-answered',
      at,
      by,
      session,
      ...result,
    }));
    this.metrics.disconnects.inc({ answer: result.answer });
    // No Stop will come for a session that the router does not have.
    if (result.errorCause === SESSION_NOT_FOUND) await closeSessions(ledger, [row], by);
    else if (result.answer !== 'ack')
      this.metrics.warn('a router did not accept a Disconnect-Request', {
        client: client.name,
        address,
        session,
        ...result,
      });
  }
}
