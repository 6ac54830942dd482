/** The rules that keep a record from belonging to two accounts, as far as one account's stream can. */
import { type Instant, formatInstant } from '../calendar';
import { normaliseSim } from '../commands/fields';
import type { Command } from '../commands/schemas';
import type { AccountBody } from '../events/account';
import { Refusal } from '../refusal';
import { BEGINNING } from '../timeline/entry';
import type { Account } from './account';

/** Restoring a number detaches the old SIM, and keeps the number itself as a name for the account. */
function simsDetachedBy({ sims, head }: Account, command: Command): string[] {
  if (command.type === 'detach-sim') return [command.sim];
  return command.type === 'restore-number'
    ? sims.attached().filter((sim) => sim !== normaliseSim(head.msisdn ?? ''))
    : [];
}

/** The earliest instant at which a command other than usage is not backdated. */
export function earliestInstantFor(account: Account, command: Command): Instant {
  const lastUsage = simsDetachedBy(account, command).map((sim) => account.sims.get(sim)?.lastUsageAt ?? BEGINNING);
  return lastUsage.reduce((earliest, at) => Math.max(earliest, at + 1), account.head.lastCommandAt);
}

/** What a command would detach, or why it may not attach or detach. */
export function judgeAttachments(account: Account, command: Command, at: Instant): AccountBody['detached'] | Refusal {
  const { sims, head } = account;
  if (command.type === 'attach-sim' && sims.attachedSince(command.sim) !== undefined) {
    return new Refusal('sim-in-use', `SIM "${command.sim}" is attached to this account already`);
  }
  const detached = [];
  for (const sim of simsDetachedBy(account, command)) {
    const from = sims.attachedSince(sim);
    if (from === undefined)
      return new Refusal('unknown-sim', `SIM "${sim}" is not attached to account "${head.account}"`);
    const lastUsageAt = sims.get(sim)?.lastUsageAt ?? BEGINNING;
    if (at <= lastUsageAt) {
      return new Refusal(
        'backdated',
        `SIM "${sim}" has usage at ${formatInstant(lastUsageAt)}, and can be detached only after that`,
      );
    }
    detached.push({ sim, from: formatInstant(from) });
  }
  return detached.length ? detached : undefined;
}
