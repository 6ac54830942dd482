/** What answers are made of. A schema with an `id` is a named component of the OpenAPI document. */
import { z } from 'zod';
import { ROLES } from '../../../domain/commands/declare';
import { accountFields } from '../../../domain/events/account';
import { REFUSAL_CODES } from '../../../domain/refusal';
import { amount, day, text, time, whole } from '../../../domain/view-values';

export { amount, day, text, time, whole };
export const unit = z.string().meta({ description: 'A currency, or `units`', examples: ['USD'] });

export function list<T extends z.ZodType>(
  item: T,
): z.ZodObject<{ items: z.ZodArray<T>; next: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), next: z.string().nullable().describe('The `cursor` of the next page') });
}

const dependents = z.array(text).optional().describe('The later commands that a correction would undo, or has undone');

export const problem = z
  .looseObject({
    type: text,
    title: text,
    status: whole,
    detail: text,
    code: text.describe("A refusal's code, or one of the server's own"),
    message: text.describe('The same as `detail`, under the name that it has in a result'),
    id: text.nullable().optional().describe('That of the refused command'),
    dependents,
    retryAfter: whole.optional(),
  })
  .meta({ id: 'Problem' });

export const result = z
  .object({
    id: text.nullable(),
    status: z.enum(['accepted', 'duplicate', 'refused']),
    code: z.enum(REFUSAL_CODES).optional(),
    message: text.optional(),
    account: text.optional().describe('For a command that named a SIM: the account that it reached'),
    cost: amount.optional().describe('For usage: its cost at its rate, before any allowance or capacity'),
    unit: unit.optional(),
    available: amount.optional().describe('For usage: what can still be spent, where there is a balance'),
    uncovered: amount.optional().describe('For usage: the part of its cost that nothing paid'),
    granted: whole.optional().describe('For a reservation or a session: seconds, bytes or messages'),
    expiresAt: time.optional(),
    last: z.boolean().optional().describe('For a session: nothing can be granted beyond this grant'),
    denied: accountFields.hold.unwrap().shape.denied.describe('For a session: why nothing was granted'),
    numbers: z.array(whole).optional().describe("For `issue-invoice`: the invoices' numbers"),
    dependents,
    warnings: z.array(z.object({ code: text, message: text })).optional(),
    retryAfter: whole.optional().describe('With `rate-limited`: seconds'),
  })
  .meta({ id: 'Result' });

export const me = z
  .object({
    key: text,
    role: z.enum(ROLES),
    distributor: text.nullable(),
    name: text.nullable(),
    commands: z.array(text).describe('The types of command that it may send'),
    now: time.describe("The server's clock"),
  })
  .meta({ id: 'Me' });

export const key = z
  .object({
    ...me.pick({ key: true, role: true, distributor: true, name: true }).shape,
    createdAt: time,
    createdBy: text,
    revokedAt: time.nullable(),
  })
  .meta({ id: 'Key' });
