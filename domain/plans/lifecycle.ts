/** When a plan may be taken, retired or reinstated, when a version may be withdrawn, and what to say of a new one. */
import { type Instant, formatInstant } from '../calendar';
import { stepsRoundedAway } from '../places';
import type { Warning } from '../timeline/family';
import type { Catalog } from './catalog';
import type { Plan } from './schema';

/** What whoever publishes these terms, to take effect at `from`, may not have meant. */
export function warningsOnPublishing(catalog: Catalog, terms: Plan, from: Instant): Warning[] {
  const later = catalog
    .versionsOf(terms.plan)
    .filter((version) => version.from > from && catalog.inForce(terms.plan, version.from) === version)
    .sort((a, b) => a.from - b.from);
  const overridden = later.slice(0, 1).map((next) => ({
    code: 'version-overridden',
    message: `these terms will apply only until ${formatInstant(next.from)}, when version ${next.version} takes effect and overrides them`,
  }));
  const retired = { code: 'plan-retired', message: `plan "${terms.plan}" is retired, and a new version leaves it so` };
  return [
    ...overridden,
    ...(catalog.retired.has(terms.plan) ? [retired] : []),
    ...stepsRoundedAway(terms).map((message) => ({ code: 'step-rounds-away', message })),
  ];
}
