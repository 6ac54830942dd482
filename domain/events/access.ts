/** The events of the stream that holds the API's keys. */
import { z } from 'zod';
import { ROLES } from '../commands/declare';
import type { BodyOf } from './envelope';
import { text } from './values';

export const ACCESS_EVENTS = {
  'key-created': {
    key: text,
    role: z.enum(ROLES),
    distributor: text.optional(),
    name: text.optional(),
    /** SHA-256 of the token, which is 256 random bits and is kept nowhere. */
    tokenHash: text,
    /** Seals the positions of the log that are handed to a key which may not read the log. */
    salt: text,
  },
  'key-revoked': { key: text },
};

export type AccessBody = BodyOf<typeof ACCESS_EVENTS>;
export type KeyCreated = BodyOf<typeof ACCESS_EVENTS, 'key-created'>;
