/** The values that stored events are made of. Each `id` is a name under the schema's `$defs`. */
import { z } from 'zod';
import { type CommandType, commandSchemas } from '../../../domain/commands/schemas';
import { EVENT_VERSION } from '../../../domain/events/envelope';
import type { StreamKind } from '../../../domain/events/streams';

export const text = z.string();
export const count = z.int().min(0).meta({ id: 'count' });
export const flag = z.literal(true).optional();
export const json = z.record(text, z.unknown());
export const month = text.regex(/^\d{4}-\d\d$/).meta({ id: 'month' });
export const digest = text.regex(/^[0-9a-f]{64}$/).meta({ id: 'sha256' });
export const amount = text.regex(/^-?\d+(\.\d+)?$/).meta({ id: 'amount', description: 'An exact decimal.' });
export const instant = text
  .regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/)
  .meta({ id: 'instant', description: 'In UTC, to the millisecond.' });

/** As it was sent, but normalised, without its instant, and with no PIN in clear. */
function stored(type: CommandType): z.ZodType {
  const { at: _at, pins: _pins, ...fields } = commandSchemas[type].shape as Record<string, z.ZodType>;
  if (fields.pin) fields.pin = text.regex(/^[0-9a-f]{40}$/).describe("The PIN's keyed hash.");
  return z.strictObject(fields).meta({ id: type });
}

export const COMMANDS = Object.fromEntries(
  (Object.keys(commandSchemas) as CommandType[]).map((type) => [type, stored(type)]),
) as Record<CommandType, z.ZodType>;

export const fingerprint = text
  .regex(/^[\w-]{22}$/)
  .meta({ id: 'fingerprint', description: "The start of the base64url SHA-256 of the command's canonical JSON." });

/** The fields by which an event records the acceptance of a command. */
export const recording = (type: CommandType): z.ZodRawShape => ({
  command: COMMANDS[type],
  fingerprint,
  undated: flag,
});

/** An event of one kind of stream. */
export function event(kind: StreamKind, type: z.ZodType, fields: z.ZodRawShape = {}): z.ZodObject {
  return z.strictObject({
    v: z.literal(EVENT_VERSION),
    stream: text.regex(new RegExp(`^${kind}-`)),
    revision: count,
    recordedAt: instant,
    type,
    at: instant,
    by: text,
    ...fields,
  });
}
