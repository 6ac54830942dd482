/** Tells who holds a token. It follows the log, so keys made or revoked by any process count at once. */
import type { Role } from '../../../domain/commands/declare';
import type { Ledger } from '../ledger/ledger';
import { eventsOf } from '../reports/history';
import { KEYS_FRESH_MS, KEYS_SUBJECT, hashToken } from './keys';

export interface Caller {
  key: string;
  role: Role;
  /** Set for a distributor, who sees nothing that is another's. */
  distributor: string | undefined;
  name: string | undefined;
  /** Recorded as `by` on the events that it causes. */
  sender: string;
  salt: string;
  isRevoked: boolean;
}

export class Keyring {
  private readonly byHash = new Map<string, Caller>();
  private readonly byKey = new Map<string, Caller>();
  private revision = -1;
  /** When the last finished read began. */
  private readAt = -Infinity;
  private reading: Promise<void> | undefined;

  constructor(private readonly ledger: Pick<Ledger, 'log'>) {}

  /** The caller, if that can be told without reading the log. */
  known(token: string): Caller | undefined {
    return performance.now() - this.readAt < KEYS_FRESH_MS ? this.lastKnown(token) : undefined;
  }

  async identify(token: string): Promise<Caller | undefined> {
    await this.refresh();
    return this.lastKnown(token);
  }

  /** Callers share one read, but not one that began before they asked. */
  async refresh(): Promise<void> {
    const askedAt = performance.now();
    while (this.readAt < askedAt) await (this.reading ??= this.read().finally(() => (this.reading = undefined)));
  }

  /** As of the last read of the log, however old. */
  lastKnown(token: string): Caller | undefined {
    const caller = this.byHash.get(hashToken(token));
    return caller?.isRevoked ? undefined : caller;
  }

  private async read(): Promise<void> {
    const startedAt = performance.now();
    for await (const event of eventsOf(this.ledger, 'access', KEYS_SUBJECT, { from: this.revision + 1 })) {
      if (event.type === 'key-created') {
        const { key, role, distributor, name, salt } = event;
        const caller: Caller = { key, role, distributor, name, salt, sender: `key:${key}`, isRevoked: false };
        this.byHash.set(event.tokenHash, caller);
        this.byKey.set(key, caller);
      } else (this.byKey.get(event.key) as Caller).isRevoked = true;
      this.revision = event.revision;
    }
    this.readAt = startedAt;
  }
}
