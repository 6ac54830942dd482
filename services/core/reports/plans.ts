import { formatInstant } from '../../../domain/calendar';
import type { FamilyName } from '../../../domain/plans/schema';
import type { Ledger } from '../ledger/ledger';

export interface PlanSummary {
  plan: string;
  name: string;
  family: FamilyName;
  currency: string;
  version: number;
  /** Null for a version that applies from all time. */
  from: string | null;
  inForce: boolean;
}

/** Every version of every plan. */
export async function listPlans(ledger: Ledger): Promise<PlanSummary[]> {
  const { catalog } = await ledger.facts();
  return catalog.names().flatMap((plan) =>
    catalog.versionsOf(plan).map(({ terms: { name, family, currency }, version, from }) => ({
      plan,
      name,
      family,
      currency,
      version,
      from: from === -Infinity ? null : formatInstant(from),
      inForce: catalog.inForce(plan, ledger.now()).version === version,
    })),
  );
}
