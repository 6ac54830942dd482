import { z } from 'zod';
import { formatInstant } from '../../../domain/calendar';
import * as field from '../../../domain/commands/fields';
import { ROLES } from '../../../domain/commands/declare';
import { Refusal } from '../../../domain/refusal';
import { createKey, listKeys, revokeKey } from '../../core/access/keys';
import { commandsOf } from '../../core/access/roles';
import { sliceOf } from '../cursors';
import { Problem, notFound } from '../problems';
import { EVERYONE, OPERATORS, STAFF, route } from '../route';
import * as schemas from '../schemas/common';
import { paging } from '../schemas/query';

export const serviceRoutes = [
  route('GET /v1/me', {
    roles: EVERYONE,
    summary: 'The key that this request carries',
    response: schemas.me,
    handle: async ({ ledger, caller: { key, role, distributor = null, name = null } }) => ({
      key,
      role,
      distributor,
      name,
      commands: commandsOf(role),
      now: formatInstant(ledger.now()),
    }),
  }),

  route('GET /v1/keys', {
    roles: STAFF,
    summary: 'Every key, revoked ones too',
    query: z.strictObject(paging),
    response: schemas.list(schemas.key),
    handle: async ({ ledger, query }) => sliceOf(await listKeys(ledger), query),
  }),

  route('POST /v1/keys', {
    roles: OPERATORS,
    summary: 'Make a key and show its token, once',
    body: z.strictObject({ role: z.enum(ROLES), distributor: field.name.optional(), name: field.name.optional() }),
    status: 201,
    response: schemas.key.extend({ token: schemas.text }),
    async handle({ ledger, caller, body }) {
      const created = await createKey(ledger, body, caller.sender);
      if (created instanceof Refusal) throw Problem.of(created);
      return created;
    },
  }),

  route('DELETE /v1/keys/:key', {
    roles: OPERATORS,
    summary: 'Revoke a key',
    params: z.object({ key: field.name }),
    response: schemas.key,
    async handle({ ledger, caller, params }) {
      const revoked = await revokeKey(ledger, params.key, caller.sender);
      if (!revoked) throw notFound('there is no such key: name it as the list does, not by its token');
      return revoked;
    },
  }),

  route('GET /metrics', {
    roles: STAFF,
    summary: 'Metrics, for Prometheus',
    produces: ['text/plain'],
    async handle(call) {
      const text = await call.metrics.text(call);
      return call.reply.type(call.metrics.registry.contentType).send(text);
    },
  }),
];
