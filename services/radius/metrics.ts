/** What a RADIUS server counts, and how it speaks of packets that it drops. */
import type { Logger } from 'pino';
import { Counter, type Registry } from 'prom-client';

const WHY_DROPPED = {
  'unknown-client': 'its address is not in the clients file',
  'wrong-secret': "it is not signed with the client's secret",
  unsigned: 'it has no Message-Authenticator',
  malformed: 'it is malformed',
  'wrong-port': 'this port does not take packets of its kind',
  overloaded: 'too many packets are waiting',
  failed: 'it could not be recorded, so the client must send it again',
} as const;
export type DropReason = keyof typeof WHY_DROPPED;

const LOG_EVERY_MS = 10_000;

export class RadiusMetrics {
  readonly access: Counter<'result'>;
  readonly disconnects: Counter<'answer'>;
  private readonly dropped: Counter<'reason'>;
  /** Counted here, since a labelled counter costs microseconds. */
  private readonly accountingSinceRead = { accepted: 0, duplicate: 0, refused: 0, ignored: 0 };
  private readonly warnings = new Map<string, { loggedAt: number; since: number }>();

  constructor(
    registry: Registry,
    private readonly logger: Logger,
  ) {
    const counter = <L extends string>(name: string, help: string, label: L, collect?: () => void): Counter<L> =>
      new Counter({ name: `airledger_radius_${name}`, help, labelNames: [label], registers: [registry], collect });
    this.access = counter('access_total', 'Access-Requests answered: accepted, or why not.', 'result');
    this.disconnects = counter('disconnects_total', 'Disconnect-Requests, by their answer.', 'answer');
    this.dropped = counter('dropped_total', 'Packets that got no answer, by reason.', 'reason');
    const accounting = counter('accounting_total', 'Accounting-Requests answered, by result.', 'status', () => {
      for (const [status, count] of Object.entries(this.accountingSinceRead)) accounting.inc({ status }, count);
      Object.assign(this.accountingSinceRead, { accepted: 0, duplicate: 0, refused: 0, ignored: 0 });
    });
    for (const reason of Object.keys(WHY_DROPPED)) this.dropped.inc({ reason }, 0);
  }

  accounted(status: keyof RadiusMetrics['accountingSinceRead']): void {
    this.accountingSinceRead[status]++;
  }

  drop(reason: DropReason, facts: { address: string; client?: string; detail?: string }): void {
    this.dropped.inc({ reason });
    this.warn(`a packet was dropped: ${WHY_DROPPED[reason]}`, { reason, ...facts });
  }

  /** Anyone can send packets, so each message is logged once in ten seconds, with how many times it was due. */
  warn(message: string, facts: object): void {
    const { loggedAt = -Infinity, since = 0 } = this.warnings.get(message) ?? {};
    const now = performance.now();
    const isDue = now - loggedAt >= LOG_EVERY_MS;
    this.warnings.set(message, isDue ? { loggedAt: now, since: 0 } : { loggedAt, since: since + 1 });
    if (isDue) this.logger.warn({ ...facts, count: since + 1 }, message);
  }
}
