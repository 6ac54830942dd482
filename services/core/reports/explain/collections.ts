import { formatInstant } from '../../../../domain/calendar';
import { decimal } from '../../../../domain/money';
import { inUnit } from '../../../../domain/sentences';
import { collectedBy } from '../../../../domain/timeline/instalments';
import type { Resolved } from '../../../../domain/timeline/resolved';
import type { NamedOutcome } from '../../../../domain/timeline/telling';
import type { Entries } from './entries';
import type { AccountContext } from './context';

/** What became of the part of a reserved record's cost that was not paid at its start. */
export async function collectionSentences(
  entries: Entries,
  { id, at, resolved, outcome }: NamedOutcome & { resolved?: Resolved },
  { unit }: AccountContext,
): Promise<string[]> {
  const lastGrant = resolved?.grants?.later.at(-1);
  if (!lastGrant || outcome.uncovered === undefined) return [];
  const sentences: string[] = [];
  let left = decimal(outcome.uncovered);
  for (const step of await entries.within(false, at, Date.parse(lastGrant.at))) {
    for (const { usage, amount } of step.outcome ? collectedBy(step.outcome) : []) {
      if (usage !== id) continue;
      left = left.minus(amount);
      sentences.push(
        `${inUnit(amount, unit)} of it is collected at ${formatInstant(step.at)}, by event ${step.recorded?.revision}.`,
      );
    }
  }
  return [...sentences, left.isZero() ? 'So it is paid in full.' : `That leaves ${inUnit(left, unit)} uncovered.`];
}
