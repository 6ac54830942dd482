import { z } from 'zod';
import * as field from '../../commands/fields';
import { planFields, slug } from '../../plans/schema';

const capacity = { network: slug, bytes: field.wholeNumber(1, 2 ** 50), fee: field.amount };

const monthlyPack = z.strictObject({
  ...capacity,
  /** A minimum term, which ends with this many months after the month of purchase. */
  termMonths: field.wholeNumber(1, 120).optional(),
  /** How many SIMs a contract grants free of initial fees. */
  simRights: field.wholeNumber(1, 10_000_000).optional(),
});

export const poolPlan = z
  .strictObject({
    ...planFields,
    family: z.literal('pool'),
    /** What `buy-pack` buys: a fee and a capacity for every month. */
    packs: z.record(slug, monthlyPack),
    /** What `add-capacity` buys: one fee, and a capacity for that month alone. */
    additionalPacks: z.record(slug, z.strictObject(capacity)).default({}),
    /** A month's excess is rounded up to a whole `per` bytes, each of which costs its network's rate. */
    excess: z.strictObject({
      per: field.wholeNumber(1, 2 ** 40),
      rates: z.record(slug, field.exactDecimal({ places: 8, sign: 'not-negative' })),
    }),
  })
  .superRefine((plan, context) => {
    const complain = (message: string, ...path: string[]): void => context.addIssue({ code: 'custom', message, path });
    const { dataBy, data } = plan.rating;
    if (dataBy !== 'network') complain('must be "network" on a pool', 'rating', 'dataBy');
    for (const service of ['voice', 'isdn', 'sms', 'streaming'] as const) {
      if (plan.rating[service]) complain('cannot be on a pool, which has only data', 'rating', service);
    }
    for (const [network, rate] of Object.entries(data?.rates ?? {})) {
      if (network === 'any') complain('must name each network, not "any"', 'rating', 'data', 'rates');
      else if (rate !== '0') complain('must be 0, since a pool bills only excess', 'rating', 'data', 'rates', network);
      else if (!Object.hasOwn(plan.excess.rates, network)) complain('is missing', 'excess', 'rates', network);
    }
    for (const table of ['packs', 'additionalPacks'] as const) {
      for (const [name, { network }] of Object.entries(plan[table])) {
        if (!Object.hasOwn(data?.rates ?? {}, network))
          complain('must be a network in "rating.data.rates"', table, name, 'network');
      }
    }
  });

export type PoolPlan = z.output<typeof poolPlan>;
