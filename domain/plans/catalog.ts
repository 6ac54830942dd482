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
  /** The edition that withdrew it. It keeps its number, and is in force at no time. */
  withdrawnIn?: number;
}

/** Every version of every plan that the log holds. Each version that is added or withdrawn makes a new edition. */
export class Catalog {
  private readonly plans = new Map<string, PlanVersion[]>();
  /** Retiring a plan changes no figure, so it makes no edition. */
  readonly retired = new Set<string>();
  edition = 0;

  add(terms: Plan, from: Instant): PlanVersion {
    const versions = this.plans.get(terms.plan) ?? [];
    const added = { terms, from, version: versions.length + 1, edition: ++this.edition };
    this.plans.set(terms.plan, [...versions, added]);
    return added;
  }

  withdraw(plan: string, version: number): void {
    const withdrawnIn = ++this.edition;
    this.plans.set(
      plan,
      this.versionsOf(plan).map((each) => (each.version === version ? { ...each, withdrawnIn } : each)),
    );
  }

  has(plan: string): boolean {
    return this.plans.has(plan);
  }

  names(): string[] {
    return [...this.plans.keys()].sort();
  }

  /** In the order in which they were published, with those that were withdrawn. */
  versionsOf(plan: string): readonly PlanVersion[] {
    return this.plans.get(plan) ?? [];
  }

  /** The versions that were published or withdrawn after an edition, each with the latest edition that did either. */
  changedSince(plan: string, since: number): Pick<PlanVersion, 'version' | 'from' | 'edition'>[] {
    return this.versionsOf(plan)
      .map(({ version, from, edition, withdrawnIn }) => ({ version, from, edition: withdrawnIn ?? edition }))
      .filter(({ edition }) => edition > since);
  }

  /** The version that took effect last by then. Of two with the same effective date, the later one replaces the other. */
  inForce(plan: string, at: Instant): PlanVersion {
    let found: PlanVersion | undefined;
    for (const version of this.versionsOf(plan)) {
      if (version.from > at || version.withdrawnIn !== undefined) continue;
      if (found === undefined || version.from >= found.from) found = version;
    }
    invariant(found, `the catalog has no plan "${plan}"`);
    return found;
  }

  /**
   * The terms of every version that had taken effect by then, newest first: where to look for what the one in force has
   * dropped. One that takes effect later reworks nothing before it, and so must not be among them. Withdrawn versions
   * come last: a command dated a little ahead may have been accepted for something that only such a version had.
   */
  termsBy(plan: string, at: Instant): Plan[] {
    const begun = this.versionsOf(plan).filter(({ from }) => from <= at);
    const withdrawn = begun.filter(({ withdrawnIn }) => withdrawnIn !== undefined);
    return [...withdrawn, ...begun.filter((each) => !withdrawn.includes(each))].map(({ terms }) => terms).reverse();
  }

  /** The versions as they stood at an earlier edition, or a copy to try a version on. */
  copy(edition = this.edition): Catalog {
    const copy = new Catalog();
    copy.edition = Math.min(edition, this.edition);
    for (const [plan, versions] of this.plans) {
      const then = versions
        .filter((version) => version.edition <= edition)
        .map((version) => ((version.withdrawnIn ?? 0) > edition ? { ...version, withdrawnIn: undefined } : version));
      if (then.length > 0) copy.plans.set(plan, then);
    }
    return copy;
  }
}
