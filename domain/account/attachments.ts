/** The rules that keep a record from belonging to two accounts, as far as one account's stream can. */
import { type Instant, formatInstant } from '../calendar';
import { normaliseSim } from '../commands/fields';
import type { Command } from '../commands/schemas';
import type { AccountBody } from '../events/account';
import { Refusal } from '../refusal';
import { BEGINNING } from '../timeline/entry';
import type { Head } from './head';
import type { Sims } from './sims';

/** An account, or its outline part of the way through its commands. */
interface WithSims {
  sims: Sims;
  head: Pick<Head, 'account' | 'msisdn' | 'lastCommandAt'>;
}

/** Restoring a number detaches the old SIM, and keeps the number itself as a name for the account. */
export function simsDetachedBy({ sims, head }: WithSims, command: Command): string[] {
  if (command.type === 'detach-sim') return [command.sim];
  return command.type === 'restore-number'
    ? sims.attached().filter((sim) => sim !== normaliseSim(head.msisdn ?? ''))
    : [];
}

const lastUsageOf = ({ sims }: WithSims, sim: string): Instant => sims.get(sim)?.lastUsageAt ?? BEGINNING;

/** The earliest instant at which a command other than usage is not backdated. */
export function earliestInstantFor(account: WithSims, command: Command): Instant {
  const lastUsage = simsDetachedBy(account, command).map((sim) => lastUsageOf(account, sim));
  return lastUsage.reduce((earliest, at) => Math.max(earliest, at + 1), account.head.lastCommandAt);
}

export function judgeAttachments({ sims, head }: WithSims, command: Command): Refusal | undefined {
  if (command.type === 'attach-sim' && sims.attachedSince(command.sim) !== undefined)
    return new Refusal('sim-in-use', `SIM "${command.sim}" is attached to this account already`);
  const needsSim = command.type === 'detach-sim' || (command.type === 'set-cap' && command.bytes !== undefined);
  if (needsSim && command.sim !== undefined && sims.attachedSince(command.sim) === undefined)
    return new Refusal('unknown-sim', `SIM "${command.sim}" is not attached to account "${head.account}"`);
  return undefined;
}

/** Only a correction may take a SIM from under its records. */
export function refuseEarlyDetachment(account: WithSims, command: Command, at: Instant): Refusal | undefined {
  const sim = simsDetachedBy(account, command).find((each) => at <= lastUsageOf(account, each));
  if (sim === undefined) return undefined;
  return new Refusal(
    'backdated',
    `SIM "${sim}" has usage at ${formatInstant(lastUsageOf(account, sim))}, and can be detached only after that. ` +
      'With "backdate" and a "reason", its later records move to the account that had it then',
  );
}

/** What a command detaches, as its event records it. */
export function detachmentsBy(account: WithSims, command: Command): AccountBody['detached'] {
  const sims = simsDetachedBy(account, command);
  const since = (sim: string): string => formatInstant(account.sims.attachedSince(sim) ?? BEGINNING);
  return sims.length > 0 ? sims.map((sim) => ({ sim, from: since(sim) })) : undefined;
}
