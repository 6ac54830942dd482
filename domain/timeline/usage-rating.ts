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
export function rateAccepted(
  catalog: Catalog,
  plan: string,
  at: Instant,
  usage: Usage,
  destinations: Resolved['destinations'],
): Rating {
  const rating = rateUsage(catalog.inForce(plan, at).terms, usage, destinations);
  if (!(rating instanceof Refusal)) return rating;
  const others = catalog.termsBy(plan, at).map((older) => rateUsage(older, usage, destinations));
  return others.find((other): other is Rating => !(other instanceof Refusal)) ?? freeRating('no-rate');
}

/**
 * Rates the step from one total of a session to another: the cost of the second less that of the first, so that the
 * session's shares add up to the cost of one record. Every report is rated several times, so the fresh rating is changed, not copied.
 */
export function shareRater(
  catalog: Catalog,
  plan: string,
  command: UsageCommand,
  resolved: Resolved | undefined,
  { since, ratedAs }: Share,
): (from: number, to: number) => Rating {
  const { service, session } = command;
  const { destination, dialled, region, network, tier, direction } = ratedAs ?? command;
  const destinations = (ratedAs ?? resolved)?.destinations;
  const rateTotal = (total: number): Rating => {
    const usage: Usage = { service, destination, dialled, region, network, tier, direction };
    usage[QUANTITY_FIELD[service]] = total;
    return rateAccepted(catalog, plan, since, usage, destinations);
  };
  return (from, to) => {
    const [before, rating] = [rateTotal(from), rateTotal(to)];
    rating.billed -= before.billed;
    rating.cost = decimal(rating.cost).minus(before.cost).toFixed();
    rating.session = session;
    rating.billedBefore = before.billed;
    return rating;
  };
}

export function rateShare(
  catalog: Catalog,
  plan: string,
  command: UsageCommand,
  resolved: Resolved & { session: Share },
): Rating {
  const share = resolved.session;
  return shareRater(catalog, plan, command, resolved, share)(share.from, share.to);
}
