/** What every event has. An event is its envelope and its body, side by side in one JSON object. */
import { z } from 'zod';
import { type Instant, formatInstant } from '../calendar';
import { type Command, type CommandType, declarationOf } from '../commands/schemas';
import { memoize } from '../memoize';
import { type Fields, count, fingerprint, flag, instant, text } from './values';

export const EVENT_VERSION = 1;

/** Signs what no command caused: rules that the clock fires, and work that is finished on recovery. */
export const SYSTEM = 'system';

/** What the ledger adds to a body when it appends it. */
export const envelopeFields = {
  v: z.literal(EVENT_VERSION),
  stream: text,
  revision: count,
  /** Never earlier than that of the event before it in its stream. */
  recordedAt: instant,
};
export type Envelope = Fields<typeof envelopeFields>;

export const bodyFields = {
  type: text,
  /** When it took effect. */
  at: instant,
  /** Who sent the command that caused it. */
  by: text,
};

const storedCommandOf = memoize(1_000, (type: CommandType): z.ZodType => {
  const { at: _at, pins: _pins, ...fields } = declarationOf(type).schema.shape as Record<string, z.ZodType>;
  if (fields.pin) fields.pin = text.regex(/^[0-9a-f]{40}$/).describe("The PIN's keyed hash.");
  return z.strictObject(fields).meta({ id: type });
});

/** One of these commands as it was sent, but normalised, without its instant, and with no PIN in clear. */
export function storedCommand<T extends CommandType>(...types: T[]): z.ZodType<Command<T>> {
  const [only] = types.length === 1 ? types : [];
  return z.lazy(() => (only ? storedCommandOf(only) : z.union(types.map(storedCommandOf)))) as z.ZodType<Command<T>>;
}

type Recording<T extends CommandType> = {
  command: z.ZodType<Command<T>>;
  /** What later duplicates of the command are known by. */
  fingerprint: z.ZodString;
  /** The command came without `at`. */
  undated: typeof flag;
  /** The import that brought it. */
  import: z.ZodOptional<z.ZodString>;
};

/** The fields by which an event records the acceptance of a command. */
export const recording = <T extends CommandType>(type: T): Recording<T> => ({
  command: storedCommand(type),
  fingerprint,
  undated: flag,
  import: text.optional(),
});

export type Body = Fields<typeof bodyFields> & Partial<Fields<Recording<CommandType>>>;

/** The events of one kind of stream: for each type, the fields that it has beside those of every event. */
export type EventSchemas = Record<string, z.ZodRawShape>;

/** The bodies that such schemas describe. */
export type BodyOf<E extends EventSchemas, T extends keyof E = keyof E> = {
  [K in T]: Body & { type: K } & (keyof E[K] extends never ? unknown : Fields<E[K]>);
}[T];

/** A command on its way to being decided. */
export interface Request<T extends CommandType = CommandType> {
  command: Command<T>;
  at: Instant;
  undated: boolean;
  fingerprint: string;
  by: string;
  /** The import that brought it. */
  import?: string;
}

/** The body of the event that records a command, before its own fields are added. */
export function recordOf<const N extends string, T extends CommandType>(
  type: N,
  request: Request<T>,
): Omit<Body, 'command'> & { type: N; command: Command<T>; fingerprint: string } {
  const { command, at, undated, fingerprint, by } = request;
  return {
    type,
    at: formatInstant(at),
    by,
    command,
    fingerprint,
    undated: undated || undefined,
    import: request.import,
  };
}
