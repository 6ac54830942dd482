import type { Instant } from '../calendar';
import { invariant } from '../refusal';
import type { Plan } from './schema';

export interface PlanVersion<P extends Plan = Plan> {
  terms: P;
  /** 1 for a plan's first version. */
  version: number;
  /** -Infinity for a version that applies from all time. */
  from: Instant;
  /** The catalog's edition once this version was in it. */
  edition: number;
}

/** Every version of every plan that the log holds. It only grows; each version added makes a new edition. */
export class Catalog {
  private readonly plans = new Map<string, PlanVersion[]>();
  edition = 0;

  add(terms: Plan, from: Instant): PlanVersion {
    const versions = this.plans.get(terms.plan) ?? [];
    const added = { terms, from, version: versions.length + 1, edition: ++this.edition };
    this.plans.set(terms.plan, [...versions, added]);
    return added;
  }

  has(plan: string): boolean {
    return this.plans.has(plan);
  }

  names(): string[] {
    return [...this.plans.keys()].sort();
  }

  /** In the order in which they were published. */
  versionsOf(plan: string): readonly PlanVersion[] {
    return this.plans.get(plan) ?? [];
  }

  /** The version that took effect last by then. Of two with the same effective date, the later one replaces the other. */
  inForce(plan: string, at: Instant): PlanVersion {
    let found: PlanVersion | undefined;
    for (const version of this.versionsOf(plan)) {
      if (version.from <= at && (found === undefined || version.from >= found.from)) found = version;
    }
    invariant(found, `the catalog has no plan "${plan}"`);
    return found;
  }

  /**
   * The terms of every version that had taken effect by then, newest first: where to look for what the one in force has
   * dropped. One that takes effect later reworks nothing before it, and so must not be among them.
   */
  termsBy(plan: string, at: Instant): Plan[] {
    return this.versionsOf(plan)
      .flatMap(({ from, terms }) => (from <= at ? [terms] : []))
      .reverse();
  }

  /** The catalog as it stood at an earlier edition, or a copy to try a version on. */
  copy(edition = this.edition): Catalog {
    const copy = new Catalog();
    const versions = [...this.plans.values()].flat().sort((a, b) => a.edition - b.edition);
    for (const { terms, from } of versions.slice(0, edition)) copy.add(terms, from);
    return copy;
  }
}
