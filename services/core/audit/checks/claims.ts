/** PINs and SIMs: what must be unique across accounts. A claim is always in the log before the event that completes it. */
import { sql } from 'kysely';
import { formatInstant } from '../../../../domain/calendar';
import { fingerprintOf } from '../../../../domain/commands/fingerprint';
import type { Command } from '../../../../domain/commands/schemas';
import type { AccountEvent } from '../../../../domain/events/account';
import type { EventOf, LedgerEvent } from '../../../../domain/events/codec';
import { streamName, subjectOf } from '../../../../domain/events/streams';
import { idEndedBy, withdrawnBy } from '../../../../domain/idempotency';
import type { EventRef } from '../../../../infra/log/event-log';
import type { Table, Tables, WriteAccess } from '../../../../infra/read-db/read-db';
import type { Findings } from '../report';

const CLAIMS = {
  name: 'audit_claims',
  columns: { owner: 'text', id: 'text', fingerprint: 'text', stream: 'text' },
  key: ['owner', 'id', 'fingerprint', 'stream'],
} as const satisfies Table;

const PINS = {
  name: 'audit_pins',
  columns: { pin: 'text', distributor: 'text', batch: 'text', amount: 'text', currency: 'text' },
  key: ['pin'],
  indexes: [['distributor', 'batch']],
} as const satisfies Table;

/** The top-up that stands for each spent PIN. */
const SPENT = {
  name: 'audit_spent_pins',
  columns: { pin: 'text', stream: 'text', id: 'text', revision: 'integer' },
  key: ['pin'],
} as const satisfies Table;

const OWNERS = {
  name: 'audit_owners',
  columns: { stream: 'text', distributor: 'text' },
  key: ['stream', 'distributor'],
} as const satisfies Table;

const ATTACHMENTS = {
  name: 'audit_attachments',
  columns: { account: 'text', sim: 'text', at: 'integer', revision: 'integer', position: 'integer' },
  key: ['account', 'sim', 'at'],
} as const satisfies Table;

export const CLAIM_TABLES = [CLAIMS, PINS, SPENT, OWNERS, ATTACHMENTS];

type Problem = Promise<string | undefined>;

/** Undefined, at once, for the many events that have to do with no claim. */
export function followClaims(db: WriteAccess, event: LedgerEvent, { position }: EventRef): Problem | undefined {
  switch (event.type) {
    case 'registration-claimed':
    case 'spending-claimed':
    case 'attachment-claimed':
      return noteClaim(db, event as EventOf<'pin'>);
    case 'pins-registered':
      return register(db, event as Registration);
    case 'account-opened':
      return open(db, event);
    case 'pins-voided':
      return idEndedBy(event) === undefined ? undefined : forgetBatch(db, event.command as Command<'void-pins'>);
    case 'account-transferred':
      return noteOwner(db, event);
    case 'outcome-corrected': {
      const withdrawn = withdrawnBy(event);
      return withdrawn?.type === 'top-up' ? free(db, event.stream, withdrawn) : undefined;
    }
    case 'topped-up':
      return spend(db, event);
    case 'sim-attached':
      return attach(db, event, position);
    default:
      return undefined;
  }
}

type Registration = Extract<EventOf<'distributor'>, { type: 'pins-registered' }>;

async function noteClaim(db: WriteAccess, { claim, stream }: EventOf<'pin'>): Problem {
  return void (await db.upsert(CLAIMS, [[claim.owner, claim.id, claim.fingerprint, stream]]));
}

/** The streams in which the event's command made a claim. */
async function claimedBy(db: WriteAccess, { stream, command, fingerprint = '' }: LedgerEvent): Promise<string[]> {
  const claims = await db.lookup(CLAIMS, ['owner', 'id', 'fingerprint'], [[stream, command?.id ?? '', fingerprint]]);
  return claims.map((claim) => claim.stream);
}

async function register(db: WriteAccess, event: Registration): Problem {
  const { command, pins: batch } = event;
  const pins = (await claimedBy(db, event)).map(subjectOf).sort();
  if (pins.length !== batch.count) return `registers ${batch.count} PINs, but the log has ${pins.length} of that batch`;
  if (fingerprintOf({ ...command, pins }) !== event.fingerprint) return 'has PINs that do not match its fingerprint';
  if (batch.batch !== command.id || batch.amount !== command.amount || batch.currency !== command.currency)
    return 'describes another batch than its command does';
  const keys = pins.map((pin) => [pin]);
  const [taken] = await db.lookup(PINS, PINS.key, keys);
  if (taken) return `registers a PIN that is in batch "${taken.batch}" already`;
  const rows = pins.map((pin) => [pin, command.distributor, batch.batch, batch.amount, batch.currency]);
  return void (await db.upsert(PINS, rows));
}

async function forgetBatch(db: WriteAccess, { distributor, batch }: Command<'void-pins'>): Problem {
  const pins = db.query.withTables<Tables<typeof PINS>>().deleteFrom(PINS.name);
  return void (await pins.where('distributor', '=', distributor).where('batch', '=', batch).execute());
}

async function open(db: WriteAccess, event: AccountEvent): Problem {
  const wasOpened = (await db.lookup(OWNERS, ['stream'], [[event.stream]])).length > 0;
  if (wasOpened !== (event.restated !== undefined))
    return wasOpened ? 'opens an account that is open already' : 'replaces no opening';
  return noteOwner(db, event);
}

async function noteOwner(db: WriteAccess, { stream, command }: AccountEvent): Problem {
  return void (await db.upsert(OWNERS, [[stream, (command as Command<'transfer-account'>).distributor]]));
}

/** A replacement may have spent the same PIN again, just before its old top-up is withdrawn. */
async function free(db: WriteAccess, stream: string, { id, pin }: Command<'top-up'>): Problem {
  const [spent] = await db.lookup(SPENT, SPENT.key, [[pin]]);
  return void (spent?.stream === stream && spent.id === id && (await db.remove(SPENT, SPENT.key, [[pin]])));
}

async function spend(db: WriteAccess, event: AccountEvent): Problem {
  const { stream, revision } = event;
  const { id, pin: hash, replaces } = event.command as Command<'top-up'>;
  const [pin] = await db.lookup(PINS, PINS.key, [[hash]]);
  const [owner] = pin ? await db.lookup(OWNERS, OWNERS.key, [[stream, pin.distributor]]) : [];
  if (!pin || !owner) return "spends a PIN that the account's distributor never had";
  const [spent] = await db.lookup(SPENT, SPENT.key, [[hash]]);
  if (spent && !(spent.stream === stream && spent.id === replaces))
    return `spends a PIN that event ${spent.revision} of stream "${spent.stream}" had spent`;
  await db.upsert(SPENT, [[hash, stream, id, revision]]);
  const { batch, amount, currency } = event.resolved?.pin ?? {};
  if (batch !== pin.batch || amount !== pin.amount || currency !== pin.currency)
    return `takes its PIN for ${amount} ${currency} of batch "${batch}", but it is ${pin.amount} ${pin.currency} of batch "${pin.batch}"`;
  return (await claimedBy(db, event)).includes(streamName('pin', hash))
    ? undefined
    : 'spends a PIN whose own stream does not show it, so that it could be spent again';
}

async function attach(db: WriteAccess, event: AccountEvent, position: number): Problem {
  const { sim, account } = event.command as Command<'attach-sim'>;
  await db.upsert(ATTACHMENTS, [[account, sim, Date.parse(event.at), event.revision, position]]);
  return (await claimedBy(db, event)).includes(streamName('sim', sim))
    ? undefined
    : `attaches SIM "${sim}", whose own stream does not show it`;
}

/** Call it once the fold is in the database. Of two attachments that overlap, the one recorded later is at fault. */
export async function checkSims(db: WriteAccess, findings: Findings): Promise<void> {
  const overlaps = sql<Omit<EventRef, 'stream'> & { account: string; sim: string; other: string; since: number }>`
    WITH spans AS NOT MATERIALIZED (
      SELECT s.account, s.sim, attached_at, coalesce(detached_at, 1e18) AS detached_at, revision, position
      FROM account_sims s JOIN audit_attachments a ON a.account = s.account AND a.sim = s.sim AND a.at = attached_at)
    SELECT b.account, b.sim, b.revision, b.position, a.account AS other, max(a.attached_at, b.attached_at) AS since
    FROM spans a JOIN spans b ON a.sim = b.sim AND a.account <> b.account AND a.position < b.position
    WHERE max(a.attached_at, b.attached_at) < min(a.detached_at, b.detached_at)
    ORDER BY b.position LIMIT 1000`;
  for (const { account, sim, other, since, ...ref } of (await overlaps.execute(db.query)).rows) {
    const problem = `attaches SIM "${sim}", which at ${formatInstant(since)} is on account "${other}" too`;
    findings.blame('claims', { ...ref, stream: streamName('account', account) }, problem);
  }
}
