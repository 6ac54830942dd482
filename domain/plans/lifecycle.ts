/** When a plan may be taken, retired or reinstated, when a version may be withdrawn, and what to say of a new one. */
import { type Instant, formatInstant } from '../calendar';
import type { Command } from '../commands/schemas';
import { stepsRoundedAway } from '../places';
import { Refusal, type Warning } from '../refusal';
import { unknownPlan } from '../timeline/common';
import type { Catalog } from './catalog';
import type { Plan } from './schema';

export type PlanCommand = Command<'retire-plan' | 'reinstate-plan' | 'withdraw-plan-version'>;

/** Asked once, when a command arrives, whatever its date: what was accepted before a retirement stays acceptable. */
export function refuseIfRetired(catalog: Catalog, plan: string): Refusal | undefined {
  if (!catalog.retired.has(plan)) return undefined;
  return new Refusal('plan-retired', `plan "${plan}" is retired: choose another, or reinstate it first`);
}

export function judgePlanCommand(catalog: Catalog, command: PlanCommand, now: Instant): Refusal | undefined {
  const { plan } = command;
  if (!catalog.has(plan)) return unknownPlan(catalog, plan);
  if (command.type === 'withdraw-plan-version') return judgeWithdrawal(catalog, command, now);
  const isRetired = catalog.retired.has(plan);
  if (isRetired !== (command.type === 'retire-plan')) return undefined;
  return new Refusal('wrong-status', `plan "${plan}" is ${isRetired ? 'retired already' : 'not retired'}`);
}

function judgeWithdrawal(
  catalog: Catalog,
  { plan, version }: Command<'withdraw-plan-version'>,
  now: Instant,
): Refusal | undefined {
  const versions = catalog.versionsOf(plan);
  const found = versions[version - 1];
  if (!found)
    return new Refusal('unknown-plan', `plan "${plan}" has no version ${version}: its last is ${versions.length}`);
  const name = `version ${version} of plan "${plan}"`;
  if (found.withdrawnIn !== undefined) return new Refusal('wrong-status', `${name} has been withdrawn already`);
  if (found.from > now) return undefined;
  const since = found.from === -Infinity ? 'applies from all time' : `took effect at ${formatInstant(found.from)}`;
  return new Refusal('backdated', `${name} ${since}: publish the right terms with --rerate, or retire the plan`);
}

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
