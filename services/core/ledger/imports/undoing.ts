/**
 * The commands that undo an import. They follow from the log, and so do their ids, so whoever sends them again after
 * a crash repeats nothing.
 */
import { type Command, amendmentOf, isUsage } from '../../../../domain/commands/schemas';
import type { AccountEvent } from '../../../../domain/events/account';
import { kindOf, subjectOf } from '../../../../domain/events/streams';
import type { Submission } from '../job';
import { type Span, eventsIn, usageChanges } from './changes';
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

function undoOf(command: Command, { reason, cascade }: Order): object | undefined {
  if (command.type === 'register-pins')
    return { type: 'void-pins', distributor: command.distributor, batch: command.id, reason, forget: true };
  if (command.type === 'record-payment')
    return { type: 'reverse-payment', distributor: command.distributor, payment: command.id, reason };
  if (!('account' in command)) return undefined;
  return {
    type: 'reverse-command',
    account: command.account,
    command: command.id,
    reason,
    cascade: cascade || undefined,
  };
}

/** It goes back under its own sender and import, as if it had never left. What it replaced is gone already. */
function restoring(version: AccountEvent, owner: string): Step {
  const { command, at, by } = version;
  const input = { ...command, at, replaces: undefined, reason: undefined };
  return { submission: { input, sender: by, import: version.import }, owner, command, usage: version, restores: true };
}

/** The steps for one stream, the latest command first. `reversed` are imports whose records must not come back. */
export async function stepsFor(books: Books, span: Span, order: Order, reversed: ReadonlySet<string>): Promise<Step[]> {
  const owner = subjectOf(span.stream);
  const prefix = `undo-${span.import}-`;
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
    const input = undoOf(command, order);
    if (input) steps.push({ submission: { input: { id: prefix + revision, ...input } }, owner, command });
  }
  steps.reverse();
  if (usageIds.size === 0 || kindOf(span.stream) !== 'account') return steps;

  const isUndoing = (id: string): boolean => id.startsWith(prefix);
  const changes = await usageChanges(books, span, usageIds, { looksBack, isUndoing });
  const forgotten = changes
    .sort((a, b) => b.revision - a.revision)
    .map(({ id, revision, standing }): Step => {
      const input = { id: prefix + revision, type: 'reverse-usage', account: owner, usage: id, forget: true };
      return {
        submission: { input: { ...input, reason: order.reason } },
        owner,
        command: standing?.command,
        usage: standing,
      };
    });
  const earlier = changes.flatMap(({ before }) => (before && !reversed.has(before.import ?? '') ? [before] : []));
  return [...forgotten, ...earlier.reverse().map((version) => restoring(version, owner)), ...steps];
}
