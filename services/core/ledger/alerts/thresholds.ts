import { unknownDistributor } from '../../../../domain/distributor';
import { recordOf } from '../../../../domain/events/envelope';
import { Refusal } from '../../../../domain/refusal';
import type { LedgerContext } from '../context';
import type { Job, Result } from '../job';
import { runOnStream } from '../loop/single-stream';

/** A mistyped name is refused: thresholds for nobody would leave someone unwarned. */
export function setThresholds(context: LedgerContext, job: Job<'set-thresholds'>): Promise<Result> {
  const { account, distributor, plan } = job.command;
  const { streams } = context;
  return runOnStream(context, ['thresholds', 'main'], job, async (_stream, request) => {
    if (account !== undefined && (await streams.one('account', account)).value?.head.isVoid !== false)
      return new Refusal('unknown-account', `there is no account "${account}"`);
    if (distributor !== undefined && !(await streams.one('distributor', distributor)).value)
      return unknownDistributor(distributor);
    if (plan !== undefined && !(await streams.ledger()).value.catalog.has(plan))
      return new Refusal('unknown-plan', `there is no plan "${plan}"`);
    return [recordOf('thresholds-set', request)];
  });
}
