import { formatInstant } from '../../../domain/calendar';
import { familyNamed } from '../../../domain/families';
import type { FamilyWords } from '../../../domain/timeline/telling';
import type { Ledger } from '../ledger/ledger';

export interface PlanSummary {
  plan: string;
  name: string;
  family: string;
  currency: string;
  version: number;
  /** Null for a version that applies from all time. */
  from: string | null;
  inForce: boolean;
  /** This version was withdrawn before it took effect. */
  withdrawn: boolean;
  /** No account may open on the plan or move to it. */
  retired: boolean;
  /** What is so of every plan of its family. */
  traits: Pick<FamilyWords, 'paysWith' | 'deactivation' | 'rules'> & { takesInitialBalance: boolean };
}

function traitsOf(family: string): PlanSummary['traits'] {
  const { words, takesInitialBalance = false } = familyNamed(family);
  return { paysWith: words.paysWith, deactivation: words.deactivation, takesInitialBalance, rules: words.rules };
}

/** Every version of every plan. */
export async function listPlans(ledger: Ledger): Promise<PlanSummary[]> {
  const { catalog } = await ledger.facts();
  return catalog.names().flatMap((plan) =>
    catalog.versionsOf(plan).map(({ terms: { name, family, currency }, version, from, withdrawnIn }) => ({
      plan,
      name,
      family,
      currency,
      version,
      from: from === -Infinity ? null : formatInstant(from),
      inForce: catalog.inForce(plan, ledger.now()).version === version,
      withdrawn: withdrawnIn !== undefined,
      retired: catalog.retired.has(plan),
      traits: traitsOf(family),
    })),
  );
}
