/** Follows every stream's chain of hashes through the log, in order. */
import { type LedgerEvent, UnreadableEventError, decodeEvent } from '../../../../domain/events/codec';
import { chainHash } from '../../../../domain/hash';
import { NO_STREAM, type StoredEvent } from '../../../../infra/log/event-log';
import type { RowOf, Table, WriteAccess } from '../../../../infra/read-db/read-db';
import { valuesOf } from '../../../../projections/projection';
import type { Findings } from '../report';
import { type Seal, Sealer } from '../seal';

/** Each stream's last event so far. Once a stream is `broken`, the rest of it would only repeat the fault. */
export const HEADS = {
  name: 'audit_heads',
  columns: {
    stream: 'text',
    revision: 'integer',
    position: 'integer',
    hash: 'text',
    recorded_at: 'text',
    broken: 'integer',
  },
  key: ['stream'],
} as const satisfies Table;

export type Head = RowOf<typeof HEADS>;

const MAX_HEADS_KEPT = 50_000;

export class Chains {
  readonly sealer = new Sealer();
  streams = 0;
  isBroken = false;
  private readonly heads = new Map<string, Head>();

  private constructor(
    private readonly db: WriteAccess,
    private readonly findings: Findings,
    private readonly seals: readonly Seal[],
  ) {}

  /** The log must also begin with the events of each seal. */
  static async start(db: WriteAccess, findings: Findings, seals: readonly Seal[] = []): Promise<Chains> {
    await db.recreate([HEADS]);
    const chains = new Chains(db, findings, seals);
    chains.compareSeals();
    return chains;
  }

  /** The page's events, decoded, up to the first fault in the log. Any that `isSkimmed` is only hashed, and left out. */
  async add(page: readonly StoredEvent[], isSkimmed?: (stored: StoredEvent) => boolean): Promise<LedgerEvent[]> {
    await this.loadHeads(page);
    const events: LedgerEvent[] = [];
    for (const stored of page) {
      const head = this.heads.get(stored.stream) ?? this.newHead(stored.stream);
      const event = head.broken ? undefined : this.follow(head, stored, isSkimmed?.(stored));
      if (event && !this.isBroken) events.push(event);
      this.sealer.add(stored.hash);
      this.compareSeals();
    }
    return events;
  }

  /** Call it after the last page. It leaves every stream's head in the table. */
  async finish(): Promise<void> {
    await this.flush();
    this.findings.finish('chain');
    const { events } = this.sealer;
    for (const seal of this.seals.filter((each) => each.events > events)) {
      const message = `the seal covers ${seal.events} events, and the log has only ${events}: events have been removed, or the seal is another log's`;
      this.findings.add({ check: 'seal', message });
    }
  }

  private compareSeals(): void {
    const { seals, sealer } = this;
    for (const seal of seals) {
      if (sealer.events !== seal.events) continue;
      this.findings.finish('seal');
      if (sealer.seal() === seal.text) continue;
      const message = `the first ${seal.events} events are not those that were sealed: the log has been rewritten, or the seal is another log's`;
      this.findings.add({ check: 'seal', message });
    }
  }

  private follow(head: Head, stored: StoredEvent, isSkimmed = false): LedgerEvent | undefined {
    const event = problemWithLink(head, stored) ?? (isSkimmed ? undefined : readNext(head, stored));
    if (typeof event === 'string') {
      this.findings.blame('chain', { ...stored, revision: Math.min(stored.revision, head.revision + 1) }, event);
      [head.broken, this.isBroken] = [1, true];
      return undefined;
    }
    head.revision = stored.revision;
    head.position = stored.position;
    head.hash = stored.hash;
    if (event) head.recorded_at = event.recordedAt;
    return event;
  }

  private newHead(stream: string): Head {
    const head = { stream, revision: NO_STREAM, position: 0, hash: '', recorded_at: '', broken: 0 };
    this.heads.set(stream, head);
    this.streams++;
    return head;
  }

  private async loadHeads(page: readonly StoredEvent[]): Promise<void> {
    if (this.heads.size > MAX_HEADS_KEPT) await this.flush();
    const missing = new Set<string>();
    for (const { stream } of page) if (!this.heads.has(stream)) missing.add(stream);
    const keys = Array.from(missing, (stream) => [stream]);
    for (const head of await this.db.lookup(HEADS, HEADS.key, keys)) this.heads.set(head.stream, head);
  }

  private async flush(): Promise<void> {
    await this.db.upsert(HEADS, valuesOf(HEADS, this.heads.values()));
    this.heads.clear();
  }
}

function problemWithLink(head: Head, stored: StoredEvent): string | undefined {
  if (stored.revision > head.revision + 1)
    return `is missing or out of order: event ${stored.revision} is in its place`;
  if (stored.revision <= head.revision) return `is out of order: it comes after event ${head.revision}`;
  return chainHash(head.hash, stored.data) === stored.hash
    ? undefined
    : 'does not match its hash: it has been changed, or what came before it has';
}

/** The event, or what is wrong with it as the one after `head`. */
function readNext(head: Head, stored: StoredEvent): LedgerEvent | string {
  let event: LedgerEvent;
  try {
    event = decodeEvent(stored);
  } catch (error) {
    if (!(error instanceof UnreadableEventError)) throw error;
    return error.message.replace(`event ${stored.revision} of stream "${stored.stream}" `, '');
  }
  if (event.type !== stored.type) return `is filed as "${stored.type}", but its text says "${event.type}"`;
  return event.recordedAt >= head.recorded_at ? event : 'was recorded earlier than the event before it';
}
