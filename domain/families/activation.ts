import type { Command } from '../commands/schemas';
import { Refusal } from '../refusal';
import { requireStatus } from '../timeline/status';
import type { Moment } from '../timeline/step';

/** Judges `activate` for a family that has no money balance to start with. */
export function judgeActivation(moment: Moment, command: Command<'activate'>): Refusal | undefined {
  if (command.initialBalance === undefined) return requireStatus(moment, command, ['idle']);
  return new Refusal('not-on-plan', `plan "${moment.facts.plan}" has no money balance: leave out "initialBalance"`);
}
