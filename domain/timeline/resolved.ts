import { z } from 'zod';
import { DESTINATIONS } from '../commands/usage';
import { amount, text } from '../events/values';

/** It is recorded, so a replay looks up nothing. */
export const resolvedSchema = z
  .strictObject({
    /** The PIN of a top-up. */
    pin: z.strictObject({ batch: text, amount, currency: text }).optional(),
    /** What a dialled number may be. */
    destinations: z.array(z.enum(DESTINATIONS)).optional(),
  })
  .meta({ id: 'resolved', description: 'What was looked up for the command when it was accepted.' });
export type Resolved = z.output<typeof resolvedSchema>;
