import { z } from 'zod';
import { text } from '../../../domain/commands/fields';
import { readSeal } from '../../core/audit/seal';
import { sliceOf } from '../cursors';
import { invalidRequest, notFound } from '../problems';
import { STAFF, route } from '../route';
import { verification } from '../schemas/audit';
import { list } from '../schemas/common';
import { paging } from '../schemas/query';

export const verificationRoutes = [
  route('POST /v1/verifications', {
    roles: STAFF,
    summary: 'Start checking the whole log, every figure in it and every read model',
    description: 'It writes nothing. Ask for it by its `id` until it is no longer `running`.',
    body: z.strictObject({
      seal: text.optional().describe('An earlier seal, whose events the log must still begin with'),
      since: text
        .optional()
        .describe('The seal of a verification that passed. Only the figures of newer events are checked'),
    }),
    status: 202,
    response: verification,
    async handle({ verifications, caller, body }) {
      try {
        for (const seal of [body.seal, body.since]) if (seal !== undefined) readSeal(seal);
      } catch (error) {
        throw invalidRequest((error as Error).message);
      }
      return verifications.start(caller.sender, body);
    },
  }),

  route('GET /v1/verifications', {
    roles: STAFF,
    summary: "This server's latest verifications, newest first",
    query: z.strictObject(paging),
    response: list(verification),
    handle: async ({ verifications, query }) => sliceOf(verifications.kept, query),
  }),

  route('GET /v1/verifications/:id', {
    roles: STAFF,
    summary: 'A verification',
    params: z.object({ id: z.string() }),
    response: verification,
    async handle({ verifications, params }) {
      const found = verifications.kept.find(({ id }) => id === params.id);
      if (!found) throw notFound('this server remembers no such verification');
      return found;
    },
  }),
];
