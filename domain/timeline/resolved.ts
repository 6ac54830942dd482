import { z } from 'zod';
import { DESTINATIONS, usageFields } from '../commands/usage';
import { amount, count, instant, text } from '../events/values';

const destinations = z.array(z.enum(DESTINATIONS)).optional();
const { destination, region, tier, direction } = usageFields;

const share = z
  .strictObject({
    /** The instant of the session's first report, in milliseconds, whose rates apply. */
    since: count,
    from: count,
    to: count,
    /** The first report's fields, where this one's would choose another rate. */
    ratedAs: z
      .strictObject({
        destination,
        dialled: text.optional(),
        region,
        network: text.optional(),
        tier,
        direction,
        destinations,
      })
      .optional(),
  })
  .describe("The part of a reported session's total that this entry pays for. Both ends are 0 if it adds nothing.");
export type Share = z.output<typeof share>;

const laterGrants = z
  .strictObject({
    atStart: amount.optional(),
    later: z.array(z.strictObject({ at: instant, upTo: amount.optional() })),
  })
  .describe(
    "The instants at which the rest of a reserved record's cost is taken, each with the most to be paid by then.",
  );
export type LaterGrants = z.output<typeof laterGrants>;

/** It is recorded, so a replay looks up nothing. */
export const resolvedSchema = z
  .strictObject({
    /** The PIN of a top-up. */
    pin: z.strictObject({ batch: text, amount, currency: text }).optional(),
    /** What a dialled number may be. */
    destinations,
    session: share.optional(),
    grants: laterGrants.optional(),
  })
  .meta({ id: 'resolved', description: 'What was looked up for the command when it was accepted.' });
export type Resolved = z.output<typeof resolvedSchema>;
