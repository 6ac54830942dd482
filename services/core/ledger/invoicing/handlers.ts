/** What carries out each command of billing. */
import type { CommandType } from '../../../../domain/commands/schemas';
import { recordOf } from '../../../../domain/events/envelope';
import type { LedgerContext } from '../context';
import { amendDistributor } from '../distributors';
import type { Job, Result } from '../job';
import { runOnStream } from '../loop/single-stream';
import { issueInvoices } from './issuing';

export const BILLING_HANDLERS: { [T in CommandType]?: (context: LedgerContext, job: Job<T>) => Promise<Result> } = {
  'amend-distributor': amendDistributor,
  'issue-invoice': issueInvoices,
  'set-exchange-rate': (context, job) =>
    runOnStream(context, ['ledger', 'main'], job, (_stream, request) => [recordOf('exchange-rate-set', request)]),
};
