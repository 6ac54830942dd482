/** The events of the stream that says what has befallen the log itself. */
import { z } from 'zod';
import type { BodyOf } from './envelope';
import { count, json, text } from './values';

export const STORE_EVENTS = {
  /** The first event after a restore. Events may have been lost before it, so those from here on have new identities. */
  'epoch-started': { epoch: text },
  /** An operator has given up these events for lost. An account that has lost any is out of the ledger for good. */
  'loss-accepted': {
    lost: text.describe('The stream.'),
    /** Each as its first and its last revision. */
    revisions: z.array(z.array(count).length(2)),
    figures: json.optional().describe("The account's last known figures, from the read models."),
  },
};

export type StoreBody = BodyOf<typeof STORE_EVENTS>;
export type AcceptedLoss = BodyOf<typeof STORE_EVENTS, 'loss-accepted'>;

export const STORE_STREAM = 'store-main';
