/**
 * The commands that undo an import. They follow from the log, and so do their ids, so whoever sends them again after
 * a crash repeats nothing.
 */
import { formatInstant } from '../../../../domain/calendar';
import { type Command, amendmentOf, isUsage } from '../../../../domain/commands/schemas';
import type { AccountEvent } from '../../../../domain/events/account';
import { kindOf, subjectOf } from '../../../../domain/events/streams';
import { ACCOUNTS } from '../../../../projections/accounts';
import type { Submission } from '../job';
import { type Span, type UsageChange, eventsIn, usageChanges } from './changes';
import type { Books } from './records';

export interface Order {
  reason: string;
  /** Also reverses the later commands that depend on the import's. */
  cascade?: boolean;
}

export interface Step {
  submission: Submission;
  /** The account or distributor. */
  owner: string;
  /** The command that it reverses, or the version of a record that it brings back. */
  command?: Pick<Command, 'id' | 'type'>;
  /** The event that accepted that, if it is usage. */
  usage?: AccountEvent;
  restores?: true;
}

interface Place {
  owner: string;
  /** Begins the id of each step. */
  prefix: string;
  /** The account's clock, which undoing an import does not move. */
  at: string | undefined;
}

function undoOf(command: Command, { reason, cascade }: Order, at: string | undefined): object | undefined {
  if (command.type === 'register-pins')
    return { type: 'void-pins', distributor: command.distributor, batch: command.id, reason, forget: true };
  if (command.type === 'record-payment')
    return { type: 'reverse-payment', distributor: command.distributor, payment: command.id, reason };
  if (!('account' in command)) return undefined;
  return {
    type: 'reverse-command',
    at,
    account: command.account,
    command: command.id,
    reason,
    cascade: cascade || undefined,
  };
}

/** Frees the record's id, then puts back what was there before, under its own sender and import. */
function usageSteps(
  { id, revision, now, before }: UsageChange,
  place: Place,
  order: Order,
  reversed: ReadonlySet<string>,
): Step[][] {
  const { owner, prefix, at } = place;
  const reversal = { type: 'reverse-usage', account: owner, usage: id, reason: order.reason };
  const usage = now.ending ? undefined : now.version;
  const forget = {
    submission: { input: { ...reversal, id: prefix + revision, forget: true } },
    owner,
    command: usage?.command,
    usage,
  };
  const { version, ending } = before;
  if (!version || reversed.has(version.import ?? '')) return [[forget]];

  // Whatever it replaced is gone already.
  const input = { ...version.command, at: version.at, replaces: undefined, reason: undefined };
  const submission = { input, sender: version.by, import: version.import };
  if (!ending || reversed.has(ending.import ?? ''))
    return [[forget], [{ submission, owner, command: version.command, usage: version, restores: true }]];
  const again = { input: { ...reversal, id: `${prefix}${revision}-again`, at }, import: ending.import };
  return [[forget], [{ submission, owner }], [{ submission: again, owner }]];
}

/** The steps for one stream, the latest command first. `reversed` are imports whose records must not come back. */
export async function stepsFor(books: Books, span: Span, order: Order, reversed: ReadonlySet<string>): Promise<Step[]> {
  const owner = subjectOf(span.stream);
  const prefix = `undo-${span.import}-`;
  const [account] = await (await books.current()).lookup(ACCOUNTS, ['account'], [[owner]]);
  const at = account && formatInstant(account.clock);
  const steps: Step[] = [];
  const usageIds = new Set<string>();
  let looksBack = false;
  for await (const { command, revision } of eventsIn(books, span)) {
    if (!command) continue;
    const usageId = isUsage(command) ? command.id : command.type === 'reverse-usage' ? command.usage : undefined;
    if (usageId !== undefined) {
      usageIds.add(usageId);
      looksBack ||= !isUsage(command) || amendmentOf(command) > 0;
      continue;
    }
    const input = undoOf(command, order, at);
    if (input) steps.push({ submission: { input: { id: prefix + revision, ...input } }, owner, command });
  }
  steps.reverse();
  if (usageIds.size === 0 || kindOf(span.stream) !== 'account') return steps;

  const isUndoing = (id: string): boolean => id.startsWith(prefix);
  const changes = await usageChanges(books, span, usageIds, { looksBack, isUndoing });
  const stages = changes
    .sort((a, b) => b.revision - a.revision)
    .map((change) => usageSteps(change, { owner, prefix, at }, order, reversed));
  // Like steps go together, so that the account is worked again once for each stage.
  return [...[0, 1, 2].flatMap((stage) => stages.flatMap((each) => each[stage] ?? [])), ...steps];
}
