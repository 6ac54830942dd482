import type { Command } from '../../commands/schemas';
import { decimal } from '../../money';
import type { Resolved } from '../../timeline/family';
import type { Outcome } from '../../timeline/outcome';
import { charged, costIsPaid, moved, unequal } from '../sums';

const INVOICED_AS_TAKEN = ['usage', 'reactivation-fee', 'shortfall', 'forfeit'] as const;

export function checkSums(outcome: Outcome, command?: Command, resolved?: Resolved): string | undefined {
  for (const kind of INVOICED_AS_TAKEN) {
    if (!outcome.balance?.[kind] && !outcome.charges?.some((charge) => charge.kind === kind)) continue;
    const problem = unequal(`invoiced as ${kind}`, charged(outcome, kind), 'taken', moved(outcome, kind).neg());
    if (problem) return problem;
  }
  if (command?.type === 'activate') return undefined;
  const borne = command?.type === 'adjust-balance' && command.borneBy === 'operator';
  if (borne)
    return unequal('offset as goodwill', charged(outcome, 'goodwill').neg(), 'adjusted', moved(outcome, 'adjustment'));
  const face = decimal(resolved?.pin?.amount ?? '0');
  return unequal('deposited', moved(outcome, 'deposit'), 'on a PIN', face) ?? costIsPaid(outcome);
}
