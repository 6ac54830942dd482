/** All that is said about a command is said once, in its declaration. Its type, subcommand, API entry and form follow. */
import { z } from 'zod';
import * as field from './fields';

export const ROLES = ['operator', 'producer', 'distributor', 'auditor'] as const;
export type Role = (typeof ROLES)[number];

/** How the command loop treats a command for an account. Most commands are an `entry` of the account's timeline. */
export type AccountHandling =
  'opening' | 'entry' | 'usage' | 'reversal' | 'usage-reversal' | 'usage-note' | 'reserve' | 'release' | 'close';

/** A command that is for no account is recorded in a distributor's stream or the ledger's. */
export type Handling = AccountHandling | 'distributor' | 'ledger';

/** Turns a PIN into its keyed hash. */
export type PinHasher = (pin: string) => string;

/** A field as a form labels it, and what a form or `--help` says about it. */
export type FieldWords = readonly [label: string, help?: string];

export interface Wording<C> {
  /** On a button or a form: "Top up". */
  title: string;
  /** One line, for `--help` and the API's description. */
  summary: string;
  /** What to know before sending it, in sentences. A form opens with this, or else with the summary. */
  about?: string;
  /** The accepted command, as a line of history: "Topped up with a PIN". */
  done(command: C): string;
  /** Only for the fields that `FIELD_WORDS` lacks, or that mean something else here. */
  fields?: Record<string, FieldWords>;
}

export interface Subcommand {
  /** Its name and arguments, such as `top-up <account> <pin>`. Every other field is an option. */
  usage: string;
  example: string;
}

export interface Rules<C> {
  /** The type of the event that records it. */
  event: string;
  handling: Handling;
  /** Who may send it, beside an operator. */
  roles?: readonly Role[];
  /** The fields that only an operator may give. So is `at`, on everything but usage. */
  operatorFields?: readonly string[];
  /** The field whose value no two accounts may have. It is claimed in a stream of its own before the command is recorded. */
  claims?: 'pin' | 'sim';
  /** It may name its account by a `sim` instead. */
  bySim?: true;
  /** Its answer may be a grant, which a duplicate is told again. */
  grants?: true;
  /** What is wrong with its fields taken together, if anything. */
  check?(command: C): string | undefined;
  /** Hashes PINs and drops defaults, in place. The fingerprint is taken afterwards, so this may never change. */
  normalise?(command: C, hashPin: PinHasher): void;
  wording: Wording<C>;
  /** Absent where the command line has a subcommand of its own making for it. */
  subcommand?: Subcommand;
}

const envelope = {
  id: field.name,
  at: z.string().meta({ format: 'date-time', description: 'RFC 3339 with an offset. Now, if left out.' }).optional(),
};

type Schema<T extends string, S extends z.ZodRawShape> = z.ZodObject<
  typeof envelope & { type: z.ZodLiteral<T> } & S,
  z.core.$strict
>;

export interface Declaration<T extends string, S extends z.ZodRawShape> extends Rules<z.output<z.ZodObject<S>>> {
  type: T;
  schema: Schema<T, S>;
}

export function declareCommand<const T extends string, S extends z.ZodRawShape>(
  type: T,
  fields: S,
  rules: Rules<z.output<z.ZodObject<S>>>,
): Declaration<T, S> {
  const schema = z.strictObject({ id: envelope.id, type: z.literal(type), at: envelope.at, ...fields });
  return { ...rules, type, schema: schema };
}

/** By these an operator makes a command a correction. `replaces` names one to reverse in the same step. */
export const replacementFields = { replaces: field.name.optional(), reason: field.text.optional() };
const correctionFields = { ...replacementFields, backdate: field.flag };

type EntryFields<S> = { account: z.ZodString } & S & Omit<typeof correctionFields, keyof S>;

/** A command that becomes an entry of an account's timeline. The account's family judges it and carries it out. */
export function declareEntry<const T extends string, S extends z.ZodRawShape>(
  type: T,
  fields: S,
  rules: Omit<Rules<z.output<z.ZodObject<S>>>, 'handling'>,
): Declaration<T, EntryFields<S>> {
  const all = { account: field.name, ...fields, ...correctionFields, ...fields } as EntryFields<S>;
  const operatorFields = [...(rules.operatorFields ?? []), ...Object.keys(correctionFields)];
  return declareCommand(type, all, { ...rules, handling: 'entry', operatorFields } as never);
}
