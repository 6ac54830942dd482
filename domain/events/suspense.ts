/** The events of an item in suspense. */
import type { z } from 'zod';
import type { RefusalCode } from '../refusal';
import type { BodyOf } from './envelope';
import { fingerprint, flag, json, text } from './values';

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
    /** The import that brought it. */
    import: text.optional(),
    /** It had been accepted, and a correction took it off its account. */
    displaced: flag,
    /** It corrects another record and gave no instant, so it takes that one's. The record's `at` is only when it came. */
    undated: flag,
  },
  'refused-again': refusal,
  'suspense-cleared': { account: text },
  'suspense-dismissed': {
    reason: text,
    /** The same record is kept again if it is sent again. */
    forget: flag,
  },
};

export type SuspenseBody = BodyOf<typeof SUSPENSE_EVENTS>;
