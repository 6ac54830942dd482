/** The values that stored events are made of. Each `id` is a name under the published schema's `$defs`. */
import { z } from 'zod';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };

export const text = z.string();
export const count = z.int().min(0).meta({ id: 'count' });
export const flag = z.literal(true).optional();
export const anyJson = z.unknown() as z.ZodType<Json>;
export const json = z.record(text, z.unknown()) as z.ZodType<Record<string, Json | undefined>>;
export const month = text.regex(/^\d{4}-\d\d$/).meta({ id: 'month' });
export const amount = text.regex(/^-?\d+(\.\d+)?$/).meta({ id: 'amount', description: 'An exact decimal.' });
export const instant = text
  .regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/)
  .meta({ id: 'instant', description: 'In UTC, to the millisecond.' });
export const fingerprint = text
  .regex(/^[\w-]{22}$/)
  .meta({ id: 'fingerprint', description: "The start of the base64url SHA-256 of the command's canonical JSON." });

/** The type of an object with these fields. */
export type Fields<S extends z.ZodRawShape> = z.output<z.ZodObject<S>>;
