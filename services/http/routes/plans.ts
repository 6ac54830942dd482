import { z } from 'zod';
import { name } from '../../../domain/commands/fields';
import { familyNamed } from '../../../domain/families';
import { tariffOf } from '../../../domain/plans/tariff';
import { listPlans } from '../../core/reports/plans';
import { sliceOf } from '../cursors';
import { Problem } from '../problems';
import { READERS, route } from '../route';
import { list } from '../schemas/common';
import * as schemas from '../schemas/plans';
import { paging } from '../schemas/query';

export const planRoutes = [
  route('GET /v1/plans', {
    roles: READERS,
    summary: 'Every version of every plan',
    query: z.strictObject(paging),
    response: list(schemas.planSummary),
    handle: async ({ ledger, query }) => sliceOf(await listPlans(ledger), query),
  }),

  route('GET /v1/plans/:plan', {
    roles: READERS,
    summary: 'A tariff, in words and as data',
    params: z.object({ plan: name }),
    query: z.strictObject({ version: z.coerce.number().optional().describe('That in force, if left out') }),
    response: schemas.plan,
    async handle({ ledger, params: { plan }, query: { version } }) {
      const summary = (await listPlans(ledger)).find(
        (each) => each.plan === plan && (version === undefined ? each.inForce : each.version === version),
      );
      const which = version === undefined ? '' : `version ${version} of `;
      const terms = summary && (await ledger.facts()).catalog.versionsOf(plan)[summary.version - 1]?.terms;
      if (!terms) throw Problem.of({ code: 'unknown-plan', message: `there is no ${which}plan "${plan}"` });
      return { ...summary, ...tariffOf(terms), terms: { ...terms }, commands: [...familyNamed(terms.family).commands] };
    },
  }),
];
