import { z } from 'zod';
import * as field from '../../../domain/commands/fields';
import { MAX_PINS_PER_BATCH } from '../../../domain/commands/declarations/distributor';
import { formatAmount } from '../../../domain/money';
import type { Refusal } from '../../../domain/refusal';
import { issuePins } from '../../core/ledger/issue-pins';
import { listPinBatches } from '../../core/reports/distributors';
import { sliceOf } from '../cursors';
import { Problem } from '../problems';
import { OPERATORS, READERS, route } from '../route';
import * as billing from '../schemas/billing';
import { list } from '../schemas/common';
import * as schemas from '../schemas/operations';
import { distributorPath, paging } from '../schemas/query';
import { distributorNamed, visibleDistributors } from '../scope';

export const distributorRoutes = [
  route('GET /v1/distributors', {
    roles: READERS,
    summary: 'The distributors',
    query: z.strictObject(paging),
    response: list(billing.distributor),
    handle: async (call) => sliceOf(await visibleDistributors(call), call.query),
  }),

  route('GET /v1/distributors/:distributor', {
    roles: READERS,
    summary: 'A distributor',
    params: distributorPath,
    response: billing.distributor,
    handle: distributorNamed,
  }),

  route('GET /v1/distributors/:distributor/pin-batches', {
    roles: READERS,
    summary: "A distributor's PIN stock, oldest first",
    params: distributorPath,
    query: z.strictObject(paging),
    response: list(schemas.pinBatch),
    handle: async (call) => sliceOf(await listPinBatches(call.ledger, await distributorNamed(call)), call.query),
  }),

  route('POST /v1/distributors/:distributor/pin-batches', {
    roles: OPERATORS,
    summary: 'Make a batch of PINs and show them, once',
    description: 'Name the batch, and a repeat of the request is refused instead of making a second one.',
    params: distributorPath,
    body: z.strictObject({
      amount: field.positiveAmount,
      currency: field.currency.default('USD'),
      count: field.wholeNumber(1, MAX_PINS_PER_BATCH),
      batch: field.name.optional(),
    }),
    status: 201,
    response: schemas.issuedPins,
    async handle({ ledger, caller, metrics, params: { distributor }, body }) {
      const { pins, ...result } = await issuePins(ledger, { distributor, ...body }, caller.sender);
      metrics.count([result]);
      if (result.status !== 'accepted') throw Problem.of(result as Refusal, { id: result.id });
      const { amount, currency } = body;
      return { distributor, batch: result.id as string, amount: formatAmount(amount, currency), currency, pins };
    },
  }),
];
