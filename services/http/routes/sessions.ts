import { z } from 'zod';
import * as field from '../../../domain/commands/fields';
import { SERVICES } from '../../../domain/commands/usage';
import { DISCONNECT_REASONS } from '../../../domain/events/radius';
import { Refusal } from '../../../domain/refusal';
import { ENDINGS, endSession } from '../../core/ledger/end-session';
import { pageOf } from '../../core/reports/paging';
import { DISCONNECT_STATES, SESSION_ORDER, sessionViewOf, sessionsMatching } from '../../core/reports/sessions';
import { listOf, pageWanted } from '../cursors';
import { Problem } from '../problems';
import { OPERATORS, READERS, route } from '../route';
import { amount, list, text, time, unit, whole } from '../schemas/common';
import { order, paging, someName } from '../schemas/query';
import { scoped } from '../scope';

const session = z
  .object({
    account: text,
    distributor: text,
    session: text,
    service: z.enum(SERVICES),
    sim: text.nullable(),
    sender: text.describe('Who sent its first report'),
    startedAt: time,
    reportedAt: time,
    expiresAt: time.describe('When it counts as abandoned, unless it is reported again'),
    quantity: z.enum(['bytes', 'seconds', 'messages']).describe('What `total` and `granted` count'),
    total: whole,
    granted: whole.describe('How much more it may use'),
    denied: z.enum(DISCONNECT_REASONS).exclude(['operator']).nullable().describe('Why it may not go on'),
    cost: amount.describe('So far, at its rate, before any allowance or capacity'),
    unit,
    radius: z
      .object({
        client: text,
        address: text,
        acctSessionId: text.nullable().describe('Null until its first accounting'),
      })
      .nullable(),
    disconnect: z
      .object({
        state: z.enum(DISCONNECT_STATES),
        reason: z.enum(DISCONNECT_REASONS),
        at: time,
        errorCause: whole.nullable(),
      })
      .nullable()
      .describe('The latest Disconnect-Request, and its answer'),
  })
  .meta({ id: 'Session' });

export const sessionRoutes = [
  route('GET /v1/sessions', {
    roles: READERS,
    summary: 'The sessions that are running, by their start',
    query: z.strictObject({ distributor: someName, account: someName, sim: field.sim.optional(), order, ...paging }),
    response: list(session),
    async handle(call) {
      const rows = sessionsMatching(await call.ledger.current(), scoped(call), call.ledger.now());
      return listOf(
        await pageOf(rows, SESSION_ORDER, pageWanted(call.query, ['integer', 'text', 'text', 'text'])),
        sessionViewOf,
      );
    },
  }),

  route('POST /v1/sessions/end', {
    roles: OPERATORS,
    summary: 'End a running session',
    description:
      'For one that a router reports over RADIUS, a Disconnect-Request is `requested`. Any other is `ended`: it gives its hold back and is granted no more.',
    body: z.strictObject({ account: field.name, session: field.name, service: z.enum(SERVICES).optional() }),
    response: z.object({ status: z.enum(ENDINGS) }),
    async handle({ ledger, caller, body }) {
      const status = await endSession(ledger, body, caller.sender);
      if (status instanceof Refusal) throw Problem.of(status);
      return { status };
    },
  }),
];
