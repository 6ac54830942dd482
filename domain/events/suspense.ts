/** The events of an item in suspense. */
import type { z } from 'zod';
import type { RefusalCode } from '../refusal';
import type { BodyOf } from './envelope';
import { fingerprint, json, text } from './values';

const refusal = { code: text as z.ZodType as z.ZodType<RefusalCode>, message: text };

export const SUSPENSE_EVENTS = {
  'usage-suspended': {
    ...refusal,
    /** Where it came from: a file and line, or a topic, partition and offset. */
    source: text.optional(),
    /** The command, if it could be read as one. */
    record: json.optional(),
    /** Otherwise its text, with whatever may be a PIN masked. */
    raw: text.optional(),
    /** That of the command, if it is a valid one. */
    recordFingerprint: fingerprint.optional(),
  },
  'refused-again': refusal,
  'suspense-cleared': { account: text },
  'suspense-dismissed': { reason: text },
};

export type SuspenseBody = BodyOf<typeof SUSPENSE_EVENTS>;
