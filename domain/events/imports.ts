/** The events of an import's own stream, and of the one stream that holds the saved profiles. */
import { z } from 'zod';
import type { BodyOf } from './envelope';
import { amount, count, flag, json, text } from './values';

/** The profiles are in the stream `import-profiles`. No import has that id. */
export const PROFILES_SUBJECT = 'profiles';

export const IMPORT_KINDS = ['usage', 'accounts', 'pins', 'payments'] as const;

export const tallySchema = z.strictObject({
  rows: count,
  seconds: count,
  bytes: z.number(),
  messages: count,
  /** By currency, or `units`: what accepted usage cost, or what PINs and payments are worth. */
  amounts: z.record(text, amount),
});
export type Tally = z.output<typeof tallySchema>;

export const talliesSchema = z.strictObject({
  read: tallySchema,
  accepted: tallySchema,
  duplicate: tallySchema,
  refused: tallySchema,
});
export type Tallies = z.output<typeof talliesSchema>;

export const IMPORT_EVENTS = {
  /** Comes before any row is sent. Each event that the import causes names it in `import`. */
  'import-started': {
    file: text,
    hash: text.describe('SHA-256 of the file. That of a file of PINs is keyed, as a PIN is.'),
    kind: z.enum(IMPORT_KINDS),
    settings: json,
    replaces: text.optional().describe('The import whose file this one re-issues.'),
  },
  /** The same file with the same settings continues its import, which may therefore finish again. */
  'import-finished': { tallies: talliesSchema },
  /** From here on the import is undone, by whoever next opens the ledger if need be. */
  'import-reversal-started': { reason: text, cascade: flag },
  'import-reversed': { incomplete: flag.describe('Some of its commands could not be reversed.') },
  'profile-saved': { name: text, profile: json },
  'profile-removed': { name: text },
};

export type ImportBody = BodyOf<typeof IMPORT_EVENTS>;
