/** The RADIUS front end: two UDP ports, and the checks that a packet passes before the ledger hears of it. */
import { type RemoteInfo, type Socket, createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import pino, { type Logger } from 'pino';
import { Registry } from 'prom-client';
import { LedgerError, StoreUnavailableError } from '../../infra/errors';
import { ATTRIBUTE, allOf } from '../../infra/radius/attributes';
import { CODE, MalformedPacketError, decodePacket, encodePacket, isAuthentic } from '../../infra/radius/packet';
import { CommandQueue } from '../core/access/command-queue';
import type { Ledger } from '../core/ledger/ledger';
import { lastAlertPosition } from '../core/reports/alerts';
import { Access, type Reply } from './access';
import { Accounting } from './accounting';
import type { Clients } from './clients';
import { CutOff, type CutOffSettings } from './cut-off';
import { type DropReason, RadiusMetrics } from './metrics';
import { type Received, readAccounting } from './requests';

export interface RadiusSettings extends Omit<CutOffSettings, 'from'> {
  clients: Clients;
  host: string;
  /** 0 picks a free one. */
  authPort: number;
  acctPort: number;
  maxWaiting?: number;
  registry?: Registry;
  logger?: Logger;
}

/** Sessions are cut off by what the read models say, so a `Clock` must run beside it. */
export interface RadiusServer {
  host: string;
  authPort: number;
  acctPort: number;
  /** Why it is not ready, if it is not. */
  problem: () => string | undefined;
  /** Stops taking packets, and answers those that it has. The ledger stays the caller's to close. */
  stop(): Promise<void>;
}

type Port = 'auth' | 'acct';

const MAX_WAITING = 10_000;
/** Packets wait here while a commit is written. The system may allow less. */
const RECEIVE_BUFFER_BYTES = 4 * 1_048_576;
/** A server that is not ready may be sent nothing that would show it to be well again. */
const OUTAGE_REMEMBERED_MS = 10_000;
const REQUEST_OF: Record<Port, number> = { auth: CODE.accessRequest, acct: CODE.accountingRequest };

const WHY_NOT: Record<string, string> = {
  EADDRINUSE: 'the port is in use: give another with --radius-PORT-port',
  EACCES: 'the port is not allowed to this user: give another with --radius-PORT-port',
  EADDRNOTAVAIL: 'this machine has no such address: check --radius-host',
};

async function listen(host: string, number: number, port: Port): Promise<Socket> {
  const socket = createSocket({ type: isIPv6(host) ? 'udp6' : 'udp4', recvBufferSize: RECEIVE_BUFFER_BYTES });
  await once(socket.bind(number, host), 'listening').catch(({ code = '', message }: NodeJS.ErrnoException) => {
    socket.close();
    throw new LedgerError(
      `cannot listen for RADIUS on ${host}:${number}: ${WHY_NOT[code]?.replace('PORT', port) ?? message}`,
    );
  });
  return socket;
}

function reasonToDrop({ packet, client }: Received, port: Port): DropReason | undefined {
  const { code, signatureAt } = packet;
  if (code !== REQUEST_OF[port] && code !== CODE.statusServer) return 'wrong-port';
  if (!isAuthentic(packet, client.secret)) return 'wrong-secret';
  if (signatureAt !== undefined || code === CODE.accountingRequest) return undefined;
  // The Blast-RADIUS attack hides its collision in a Proxy-State, which a reply must echo.
  const isExcused = code === CODE.accessRequest && !client.requireMessageAuthenticator;
  return isExcused && allOf(packet, ATTRIBUTE.proxyState).length === 0 ? undefined : 'unsigned';
}

export async function startRadius(ledger: Ledger, settings: RadiusSettings): Promise<RadiusServer> {
  const {
    clients,
    host,
    maxWaiting = MAX_WAITING,
    registry = new Registry(),
    logger = pino({ level: 'silent' }),
  } = settings;
  const metrics = new RadiusMetrics(registry, logger);
  const queue = new CommandQueue(ledger, Infinity);
  const [access, accounting] = [new Access(ledger, queue, metrics), new Accounting(ledger, queue)];
  const waiting = new Set<Promise<void>>();
  let failedAt = -Infinity;

  async function replyTo(received: Received, port: Port): Promise<Reply> {
    const { code } = received.packet;
    if (code === CODE.accessRequest) return access.answer(received);
    // A client asks for our status to learn whether to use another server, so it gets no answer while the store is down.
    if (code === CODE.statusServer) await ledger.log.lastPosition();
    else {
      const request = readAccounting(received);
      metrics.accounted(request ? await accounting.record(request) : 'ignored');
    }
    return { code: port === 'auth' ? CODE.accessAccept : CODE.accountingResponse, attributes: [] };
  }

  async function handle(socket: Socket, port: Port, datagram: Buffer, from: RemoteInfo): Promise<void> {
    // A socket that takes both families spells an IPv4 address as IPv6.
    const address = from.address.replace(/^::ffff:(?=\d+\.)/, '');
    const client = clients.at(address);
    const drop = (reason: DropReason, detail?: string): void =>
      metrics.drop(reason, { address, client: client?.name, detail });
    if (!client) return drop('unknown-client');
    try {
      const packet = decodePacket(datagram);
      const received = { packet, client, address, port: from.port, now: ledger.now() };
      const reason = reasonToDrop(received, port) ?? (waiting.size >= maxWaiting ? 'overloaded' : undefined);
      if (reason) return drop(reason);
      const { code, attributes } = await replyTo(received, port);
      failedAt = -Infinity;
      const header = { code, identifier: packet.identifier, authenticator: packet.authenticator };
      const reply = encodePacket(header, [...attributes, ...allOf(packet, ATTRIBUTE.proxyState)], client.secret);
      // A reply that cannot be sent is as one that is lost: the client asks again.
      await new Promise((resolve) => socket.send(reply, from.port, from.address, resolve));
    } catch (error) {
      if (error instanceof StoreUnavailableError) failedAt = performance.now();
      drop(error instanceof MalformedPacketError ? 'malformed' : 'failed', (error as Error).message);
    }
  }

  ledger.pacing.isListening = true;
  const alertPosition = await lastAlertPosition(await ledger.current());
  const auth = await listen(host, settings.authPort, 'auth');
  const acct = await listen(host, settings.acctPort, 'acct').catch((error: unknown) => {
    auth.close();
    throw error;
  });
  for (const [port, socket] of [
    ['auth', auth],
    ['acct', acct],
  ] as const) {
    socket.on('error', ({ message }) => metrics.warn('a RADIUS socket failed', { detail: message }));
    socket.on('message', (datagram, from) => {
      const work: Promise<void> = handle(socket, port, datagram, from).then(() => void waiting.delete(work));
      waiting.add(work);
    });
  }
  const from = host === '::' ? undefined : host;
  const cutOff = new CutOff(ledger, clients, metrics, { ...settings, from }, alertPosition);

  async function stop(): Promise<void> {
    for (const socket of [auth, acct]) socket.removeAllListeners('message');
    await Promise.all([...waiting, cutOff.stop()]);
    for (const socket of [auth, acct]) socket.close();
  }

  let stopping: Promise<void> | undefined;
  const bound = { host, authPort: auth.address().port, acctPort: acct.address().port };
  logger.info({ ...bound, clients: clients.all.length }, 'listening for RADIUS');
  return {
    ...bound,
    problem: () => (performance.now() - failedAt < OUTAGE_REMEMBERED_MS ? 'RADIUS cannot reach the store' : undefined),
    stop: () => (stopping ??= stop()),
  };
}
