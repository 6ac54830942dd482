/** Records, reports of sessions, amendments, and the reversal of any of them. */
import { type Account, type Verdict, verdict } from './account';
import { type Command, DAY, addMonths, codes, isUsage, timeOf } from './basics';
import { lastCommandAt, objectionsToTarget } from './changes';
import { judgeReport, settle } from './holds';
import type { Model } from './model';
import { type Entry, reportsOf } from './replay';
import { rate } from './tariffs';

export function judgeUsage(model: Model, account: Account, command: Command): Verdict {
  const { id } = command;
  // A record replaces another once, however often it is amended, moved or sent again.
  const isAgain = account.receipts.has(id) || account.forgotten.has(id) || model.moved.has(command);
  const replaces = isAgain ? undefined : command.replaces;
  if (replaces !== undefined && !account.standing(replaces))
    return {
      answers: [
        ...objectionsToTarget(account, replaces),
        ...codes({ 'unknown-usage': !account.receipts.has(replaces) }),
      ],
    };
  const replaced = account.everUsed.findLast((used) => used.command.id === command.replaces);
  const at = command.at === undefined ? (model.moved.get(command) ?? replaced!.at) : timeOf(command);
  const opened = account.opening.at;
  const objections = codes({
    // Plans that an account can move between have rates for the same things.
    'no-rate': !rate(account.opening.command.plan, command),
    'before-opening': at < addMonths(Math.floor(opened / DAY), -12) * DAY + (opened % DAY),
  });
  if (objections.length > 0) return { answers: objections };

  const entry: Entry = { command, at, order: 0 };
  const isOfSession = reportsOf([entry, ...account.entries], command).length > 0;
  const report = isOfSession ? judgeReport(account, entry, model.now()) : undefined;
  const accept: Verdict['accept'] = (given) => {
    for (const holder of model.accounts.values()) holder.withdraw(id);
    account.withdraw(replaces);
    entry.instalments = settle(account, command);
    account.entries = [...account.entries, entry];
    account.everUsed.push(entry);
    account.clock = Math.max(account.clock, at);
    report?.accept?.(given);
  };
  return { answers: ['accepted'], grant: report?.grant, accept };
}

export function judgeUsageReversal(account: Account, command: Command): Verdict {
  const { usage: id, forget } = command;
  const [record, entry] = [account.receipts.get(id), account.standing(id)];
  const objections = codes({
    backdated: timeOf(command) < lastCommandAt(account),
    'unknown-usage': !record || !isUsage(record),
    // Its id can still be freed afterwards.
    'already-reversed': record ? !entry && !forget : account.forgotten.has(id),
  });
  return verdict(objections, () => {
    account.withdraw(id);
    if (forget && account.receipts.delete(id)) account.forgotten.add(id);
  });
}
