/** The commands that mean the same on every plan, and the way from an entry of the timeline to its family. */
import { HOUR_MS, type Instant, formatInstant } from '../calendar';
import { type Command, type CommandType, type UsageCommand, isUsage } from '../commands/schemas';
import { refuseFinerAmounts } from '../places';
import type { Catalog } from '../plans/catalog';
import type { Plan } from '../plans/schema';
import type { Rating } from '../rating';
import { Refusal } from '../refusal';
import { COLLECTION, type Entry } from './entry';
import type { EarlierUsage, Family, Resolved } from './family';
import { collectDebts, payInInstalments } from './instalments';
import type { Outcome } from './outcome';
import type { State } from './state';
import { requireStatus } from './status';
import { Moment, Step } from './step';
import { rateAccepted, rateShare } from './usage-rating';

const ON_EVERY_PLAN: readonly CommandType[] = ['attach-sim', 'detach-sim', 'suspend', 'resume', 'transfer-account'];

export function refuseIfNotOnPlan(family: Family, plan: string, type: CommandType): Refusal | undefined {
  if (ON_EVERY_PLAN.includes(type) || family.commands.includes(type === 'request-activation' ? 'activate' : type))
    return undefined;
  return new Refusal('not-on-plan', `${type} does not apply to plan "${plan}", which is of the ${family.name} family`);
}

export function judgeCommand(family: Family, state: State, entry: Entry, catalog: Catalog): Refusal | undefined {
  const command = entry.command as Command;
  const moment = new Moment(state, entry.at, catalog);
  const tooFine = refuseFinerAmounts(command, moment.plan, family.unit === 'units' ? 'units' : moment.plan.currency);
  if (tooFine) return tooFine;
  if (command.type === 'set-cap' && command.sim !== undefined) return undefined;
  switch (command.type) {
    case 'detach-sim':
    case 'transfer-account':
      return undefined;
    case 'attach-sim':
      return requireStatus(moment, command, ['idle', 'active', 'grace', 'lapsed']);
    case 'suspend':
      if (state.status === 'suspended') return new Refusal('wrong-status', 'the account is suspended already');
      return requireStatus(moment, command, ['active', 'grace', 'lapsed']);
    case 'resume':
      return state.status === 'suspended'
        ? undefined
        : new Refusal('wrong-status', `resume needs an account that is suspended, and this one is ${state.status}`);
    case 'request-activation':
      if (state.facts.activationDueAt)
        return new Refusal(
          'wrong-status',
          `activation was requested already, and is due by ${state.facts.activationDueAt}`,
        );
      return requireStatus(moment, command, ['idle']);
    case 'change-plan':
    case 'convert-account':
      return judgeMove(moment, command.plan, catalog) ?? family.judge(moment, command, entry.resolved ?? {});
    default:
      return family.judge(moment, command, entry.resolved ?? {});
  }
}

export function unknownPlan(catalog: Catalog, plan: string): Refusal {
  return new Refusal('unknown-plan', `there is no plan "${plan}"; the plans are ${catalog.names().join(', ')}`);
}

/** An account keeps its family, currency, zone and tax treatment for life. */
function judgeMove(moment: Moment, plan: string, catalog: Catalog): Refusal | undefined {
  if (!catalog.has(plan)) return unknownPlan(catalog, plan);
  const [from, to] = [moment.plan, moment.termsOf(plan)];
  const traits = (terms: Plan): Record<string, unknown> => ({
    family: terms.family,
    currency: terms.currency,
    'time zone': terms.timeZone,
    'tax treatment': terms.vatIncluded === undefined,
  });
  const differing = Object.keys(traits(from)).find((trait) => traits(from)[trait] !== traits(to)[trait]);
  if (differing === undefined) return undefined;
  return new Refusal(
    'not-on-plan',
    `an account cannot move from plan "${from.plan}" to "${plan}", which has another ${differing}`,
  );
}

/**
 * Decides an entry on the state as it stands, changes the state, and says how. A session keeps the rates of the plan that
 * `planAt` gives for its start; without it, of the present one.
 */
export function carryOut(
  family: Family,
  state: State,
  entry: Entry,
  catalog: Catalog,
  earlier: () => EarlierUsage[],
  planAt?: (at: Instant) => string,
): Outcome {
  const { command, resolved } = entry;
  if (command && isUsage(command)) {
    const rating = ratingOf(entry, command, state.facts.plan, catalog, planAt);
    const step = new Step(state, entry.at, catalog, rating);
    if (resolved?.grants) payInInstalments(step, family, command, rating, resolved.grants);
    else family.pay(step, command, rating);
    return step.outcome;
  }

  const step = new Step(state, entry.at, catalog);
  if (entry.rule === COLLECTION.rule) collectDebts(step, family);
  else if (command === undefined) family.fire(step, entry.rule as string);
  else decideCommand(family, step, command, entry.resolved ?? {}, earlier);
  if (state.facts.status !== 'idle') step.set('activationDueAt', undefined);
  if (state.facts.status === 'deactivated') step.set('suspended', undefined);
  return step.outcome;
}

function decideCommand(
  family: Family,
  step: Step,
  command: Command,
  resolved: Resolved,
  earlier: () => EarlierUsage[],
): void {
  if (command.type === 'set-cap' && command.sim !== undefined) return step.set(`cap:${command.sim}`, command.bytes);
  switch (command.type) {
    case 'attach-sim':
    case 'detach-sim':
      return;
    case 'transfer-account':
      return step.set('distributor', command.distributor);
    case 'suspend':
    case 'resume':
      return step.set('suspended', command.type === 'suspend' || undefined);
    case 'request-activation':
      return step.set('activationDueAt', formatInstant(step.at + step.plan.activationHours * HOUR_MS));
    default:
      return family.decide(step, command, resolved, family.recalls?.commands.includes(command.type) ? earlier() : []);
  }
}

function ratingOf(
  entry: Entry,
  usage: UsageCommand,
  plan: string,
  catalog: Catalog,
  planAt?: (at: Instant) => string,
): Rating {
  const { at, rated, resolved } = entry;
  const session = resolved?.session;
  if (session) return rateShare(catalog, planAt?.(session.since) ?? plan, usage, { ...resolved, session });
  if (rated?.terms === catalog.inForce(plan, at).terms) return rated.rating;
  return rateAccepted(catalog, plan, at, usage, resolved?.destinations);
}
