/** Making, listing and revoking the API's keys. The log holds only each token's hash. */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatInstant } from '../../../domain/calendar';
import { unknownDistributor } from '../../../domain/distributor';
import type { Role } from '../../../domain/commands/declare';
import type { AccessBody, KeyCreated } from '../../../domain/events/access';
import { sha256 } from '../../../domain/hash';
import { Refusal } from '../../../domain/refusal';
import { retryOnConflict } from '../ledger/context';
import type { Ledger } from '../ledger/ledger';
import { eventsOf } from '../reports/history';

export const KEYS_SUBJECT = 'keys';

/** A server trusts what it has read of the keys for this long, and a revocation waits as long before it is answered. */
export const KEYS_FRESH_MS = 50;

export interface KeyOrder {
  role: Role;
  /** For the role `distributor`, and no other. */
  distributor?: string;
  /** Whose it is, or what it is for. */
  name?: string;
}

export interface KeyView {
  key: string;
  role: Role;
  distributor: string | null;
  name: string | null;
  createdAt: string;
  createdBy: string;
  revokedAt: string | null;
}

export type NewKey = KeyView & { token: string };

export const hashToken = (token: string): string => sha256(token, 'hex');

function viewOf({ key, role, distributor, name, at, by }: KeyCreated): KeyView {
  return {
    key,
    role,
    distributor: distributor ?? null,
    name: name ?? null,
    createdAt: at,
    createdBy: by,
    revokedAt: null,
  };
}

function keysIn(events: readonly AccessBody[]): Map<string, KeyView> {
  const keys = new Map<string, KeyView>();
  for (const event of events) {
    if (event.type === 'key-created') keys.set(event.key, viewOf(event));
    else (keys.get(event.key) as KeyView).revokedAt = event.at;
  }
  return keys;
}

/** Oldest first, revoked ones too. */
export async function listKeys(ledger: Ledger): Promise<KeyView[]> {
  const events: AccessBody[] = [];
  for await (const event of eventsOf(ledger, 'access', KEYS_SUBJECT)) events.push(event);
  return [...keysIn(events).values()];
}

/** Appends what `decide` gives for the keys as they stand, unless it gives null. */
async function change<B extends AccessBody>(
  ledger: Ledger,
  decide: (keys: Map<string, KeyView>, at: string) => B | null,
): Promise<B | null> {
  return ledger.exclusively(({ streams }) =>
    retryOnConflict(async () => {
      const stream = await streams.one('access', KEYS_SUBJECT);
      const body = decide(keysIn(stream.value), formatInstant(ledger.now()));
      return body === null || (await streams.append(stream, [body])) ? body : undefined;
    }),
  );
}

async function issue(
  ledger: Ledger,
  { role, distributor, name }: KeyOrder,
  by: string,
  isWanted: (keys: KeyView[]) => boolean,
): Promise<NewKey | undefined> {
  const token = `alk_${randomBytes(32).toString('base64url')}`;
  const created = await change(ledger, (keys, at): KeyCreated | null => {
    let key: string;
    do key = `${role}-${randomBytes(4).toString('hex')}`;
    while (keys.has(key));
    const secrets = { tokenHash: hashToken(token), salt: randomBytes(16).toString('hex') };
    return isWanted([...keys.values()])
      ? { type: 'key-created', at, by, key, role, distributor, name, ...secrets }
      : null;
  });
  return created ? { token, ...viewOf(created) } : undefined;
}

/** The token is in the answer, and can never be read again. */
export async function createKey(ledger: Ledger, order: KeyOrder, by: string): Promise<NewKey | Refusal> {
  const { role, distributor } = order;
  if (role === 'distributor' && distributor === undefined)
    return new Refusal('invalid-command', 'a key with the role "distributor" must name its distributor');
  if (role !== 'distributor' && distributor !== undefined)
    return new Refusal('invalid-command', `a key with the role "${role}" cannot be limited to a distributor`);
  if (distributor !== undefined) {
    const { value } = await ledger.exclusively(({ streams }) => streams.one('distributor', distributor));
    if (!value) return unknownDistributor(distributor);
  }
  return (await issue(ledger, order, by, () => true)) as NewKey;
}

/** Makes an operator's key if the ledger has never had one. Of two servers that start at once, one gets it. */
export function createFirstKey(ledger: Ledger, by: string): Promise<NewKey | undefined> {
  return issue(ledger, { role: 'operator', name: 'first start' }, by, (keys) =>
    keys.every(({ role }) => role !== 'operator'),
  );
}

/** Once this resolves, no server takes the key. Undefined if there is no such key; revoking twice changes nothing. */
export async function revokeKey(ledger: Ledger, key: string, by: string): Promise<KeyView | undefined> {
  await change(ledger, (keys, at) => (keys.get(key)?.revokedAt === null ? { type: 'key-revoked', at, by, key } : null));
  await sleep(KEYS_FRESH_MS + 5);
  return (await listKeys(ledger)).find((view) => view.key === key);
}
