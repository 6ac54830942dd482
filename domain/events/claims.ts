/** The events of a PIN's stream and of a SIM's: claims on something that must be unique. */
import { z } from 'zod';
import type { BodyOf } from './envelope';
import { count, fingerprint, text } from './values';

/**
 * The claimant appends to the owner's stream at revision `after`, through to revision `through`. So the claim is void
 * once the owner has reached `through`, or has been fenced, without that command.
 */
const claim = z
  .strictObject({ owner: text, after: z.int(), through: count, id: text, fingerprint })
  .meta({ id: 'claim', description: "It holds if and only if the owner's stream records that command." });
export type Claim = z.output<typeof claim>;

export const PIN_EVENTS = { 'registration-claimed': { claim }, 'spending-claimed': { claim } };
export const SIM_EVENTS = { 'attachment-claimed': { claim } };

export type ClaimBody = BodyOf<typeof PIN_EVENTS & typeof SIM_EVENTS>;
