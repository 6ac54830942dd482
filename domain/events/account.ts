/** The events of an account's stream. They share one shape; which fields an event has says what it did. */
import { z } from 'zod';
import type { Instant } from '../calendar';
import { COMMANDS, type Command, amendmentOf, isForAccount } from '../commands/schemas';
import { ratingSchema } from '../rating';
import { type Entry, commandTie, ruleTie, usageTie } from '../timeline/entry';
import { type Outcome, outcomeSchema } from '../timeline/outcome';
import { resolvedSchema } from '../timeline/resolved';
import type { Facts } from '../timeline/state';
import { type Envelope, type bodyFields, storedCommand } from './envelope';
import { type Fields, amount, anyJson, count, fingerprint, flag, instant, json, text } from './values';

const ACCOUNT_COMMANDS = COMMANDS.filter(isForAccount);

/** A calendar rule's event is named after the rule, and is not among these. */
export const ACCOUNT_EVENT_TYPES: readonly string[] = [
  ...ACCOUNT_COMMANDS.map(({ event }) => event),
  'outcome-corrected',
  'terms-reviewed',
  'rework-started',
  'rework-finished',
  'claim-fenced',
];

const entryFields = {
  rule: text.optional().describe('The calendar rule that fired.'),
  command: storedCommand(...ACCOUNT_COMMANDS.map(({ type }) => type))
    .meta({ id: 'account-command' })
    .optional(),
  /** The number of a command other than usage among those of its account, which orders it within its instant. */
  seq: count.optional(),
  /** The number of the command whose place in its instant it takes. */
  inPlaceOf: count.optional(),
  resolved: resolvedSchema.optional(),
  import: text.optional().describe('The import that brought it.'),
};

/** What identifies an entry of the timeline, and is needed to decide it again. */
const entryInput = z.strictObject({ at: instant, ...entryFields });
export type EntryInput = z.output<typeof entryInput>;

const correction = z
  .strictObject({ of: entryInput, revision: count, was: outcomeSchema, now: outcomeSchema.optional() })
  .describe('Replaces the outcome that event `revision` holds. Without `now`, the entry is withdrawn.');
export type Correction = z.output<typeof correction>;

/** Why a rule fired or an outcome was corrected, with the ids of the first few commands behind it. */
const cause = z.strictObject({
  kind: z.enum(['calendar', 'late-usage', 'late-command', 'reversal', 'amendment', 'sim-moved', 'rerate', 'recovery']),
  commands: z.array(text).optional(),
});
export type Cause = z.output<typeof cause>;

/** Funds set aside for usage to come, in the unit of the balance. */
const hold = z.strictObject({
  granted: count,
  amount,
  expiresAt: instant,
  /** What the usage granted would be rated, where that counts towards a cap. */
  rating: ratingSchema.optional(),
  /** Funds were held or spent for other usage beside it. */
  beside: flag,
  /** For an extension: the instant of a command since the grant before, which may have brought the funds. */
  afterCommand: instant.optional(),
  /** For a session: the total that it may reach, whether nothing can be granted beyond that, and why if nothing was. */
  through: count.optional(),
  last: flag,
  denied: z.enum(['barred', 'insufficient-funds', 'cap-reached']).optional(),
});
export type Hold = z.output<typeof hold>;

/** Where to take up a rework that was cut short, and the account's facts at that point. */
const resumePoint = z.strictObject({ at: z.int(), tie: text, facts: json as z.ZodType as z.ZodType<Facts> });
export type ResumePoint = z.output<typeof resumePoint>;

/** An entry that a command withdraws. The events that do so follow that of the command. */
const withdrawal = z.strictObject({ at: z.int(), tie: text, cause });
export type Withdrawal = z.output<typeof withdrawal>;

const restated = z
  .strictObject({
    opening: z.strictObject({ at: instant, plan: text, distributor: text, msisdn: text.optional() }),
    /** The opening is reversed. */
    void: flag,
    plans: z.array(z.strictObject({ plan: text, from: instant })),
    owners: z.array(z.strictObject({ distributor: text, from: instant })),
    lastCommandAt: instant,
    /** How many SIMs are attached now, and every span of each SIM whose spans have changed. */
    attached: count,
    sims: z.array(
      z.strictObject({ sim: text, spans: z.array(z.strictObject({ from: instant, to: instant.optional() })) }),
    ),
  })
  .describe('The opening, later plans and distributors, and SIMs, as a correction leaves them.');
export type Restated = z.output<typeof restated>;

export const accountFields = {
  ...entryFields,
  fingerprint: fingerprint.optional(),
  undated: flag,
  /** `closes` is how many ledger-wide closes came before the account, and so do not reach it. */
  opened: z.strictObject({ family: text, currency: text, zone: text, closes: count }).optional(),
  /** Present on each new entry of the timeline. */
  outcome: outcomeSchema.optional(),
  /** The entry was slotted in before one recorded earlier. */
  late: flag,
  correction: correction.optional(),
  cause: cause.optional(),
  withdraws: z.array(withdrawal).optional(),
  restated: restated.optional(),
  /** The id of the record that this event withdraws may be used again. */
  freed: flag,
  /** The SIMs that this command detached, each with the instant since which it was attached. */
  detached: z.array(z.strictObject({ sim: text, from: instant })).optional(),
  hold: hold.optional(),
  progress: z
    .strictObject({ total: count, ended: flag })
    .optional()
    .describe('For an entry of a reported session: its highest total so far, and whether it has ended.'),
  resume: resumePoint.optional(),
  /** On the last event of a rework: the account's present facts, where the events before it leave them otherwise. */
  facts: z.record(text, anyJson).optional(),
  /** The edition of the catalog under which the account has now been worked, when that is a new one. */
  edition: count.optional(),
};

export type AccountBody = Fields<typeof bodyFields & typeof accountFields>;
export type AccountEvent = Envelope & AccountBody;

export function tieOf({ rule, command, seq, inPlaceOf }: Omit<EntryInput, 'at'>): string {
  if (rule !== undefined) return ruleTie(rule);
  if (seq !== undefined) return commandTie(seq, inPlaceOf);
  const record = command as Command;
  return usageTie(record.id, amendmentOf(record));
}

/** It withdraws a record that is no longer this account's, and that is to go wherever it belongs. */
export const isDisplacement = ({ type, freed }: AccountBody): boolean => freed === true && type === 'outcome-corrected';

/** What an event does to one entry of the timeline: adds it (`now` alone), withdraws it (`was` alone) or corrects it. */
export interface Effect {
  entry: EntryInput;
  was?: Outcome;
  now?: Outcome;
}

export function effectOf(event: AccountBody): Effect | undefined {
  const { correction, outcome } = event;
  if (correction) return { entry: correction.of, was: correction.was, now: correction.now };
  return outcome && { entry: event, now: outcome };
}

/** The entry as this event leaves it, unless it has none or withdraws it. */
export function entryOf(event: AccountEvent): Entry | undefined {
  const effect = effectOf(event);
  if (!effect?.now) return undefined;
  const { rule, command, seq, inPlaceOf, resolved } = effect.entry;
  const at: Instant = Date.parse(effect.entry.at);
  const recorded = { revision: event.revision, outcome: effect.now };
  return {
    at,
    tie: tieOf(effect.entry),
    rule,
    command,
    seq,
    inPlaceOf,
    resolved,
    import: effect.entry.import,
    outcome: effect.now,
    recorded,
  };
}
