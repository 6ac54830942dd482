/** The rating of a usage entry each time that the timeline decides it. What was accepted stays accepted, so this never refuses. */
import type { Instant } from '../calendar';
import type { UsageCommand } from '../commands/schemas';
import { QUANTITY_FIELD, type Usage } from '../commands/usage';
import { decimal } from '../money';
import type { Catalog } from '../plans/catalog';
import { type Rating, freeRating, rateUsage } from '../rating';
import { Refusal } from '../refusal';
import type { Resolved, Share } from './resolved';

/** If the terms in force have lost its rate, the newest by then that has one applies. */
export function rateAccepted(catalog: Catalog, plan: string, at: Instant, usage: Usage, destinations: Resolved['destinations']): Rating {
  const rating = rateUsage(catalog.inForce(plan, at).terms, usage, destinations);
  if (!(rating instanceof Refusal)) return rating;
  const others = catalog.termsBy(plan, at).map((older) => rateUsage(older, usage, destinations));
  return others.find((other): other is Rating => !(other instanceof Refusal)) ?? freeRating('no-rate');
}

/** The cost of a session's total less that of its total before, so that its shares add up to the cost of one record. */
export function rateShare(catalog: Catalog, plan: string, command: UsageCommand, resolved: Resolved & { session: Share }): Rating {
  const { since, from, to, ratedAs } = resolved.session;
  const { destinations, ...usage } = ratedAs ?? { ...command, destinations: resolved.destinations };
  const { service, session } = command;
  const rateTotal = (total: number): Rating =>
    rateAccepted(catalog, plan, since, { ...usage, service, [QUANTITY_FIELD[service]]: total }, destinations);
  const [before, now] = [rateTotal(from), rateTotal(to)];
  const cost = decimal(now.cost).minus(before.cost).toFixed();
  return { ...now, billed: now.billed - before.billed, cost, session, billedBefore: before.billed };
}
