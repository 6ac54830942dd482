/** Commands on a distributor and its PIN stock. */
import { isCurrency, notACurrency } from '../../../domain/currencies';
import { unknownDistributor } from '../../../domain/distributor';
import { type Request, recordOf } from '../../../domain/events/envelope';
import type { DistributorBody } from '../../../domain/events/distributor';
import { Refusal } from '../../../domain/refusal';
import { PATIENCE, claimFor, isMadeBy, standingsOf } from './claims';
import type { LedgerContext } from './context';
import type { Job, Result } from './job';
import { runOnStream } from './loop/single-stream';

/** A plan that was published before codes were checked keeps its currency, whatever that is. */
export async function refuseCurrencies(
  { streams }: LedgerContext,
  fields: Record<string, string>,
): Promise<Refusal | undefined> {
  for (const [field, code] of Object.entries(fields)) {
    if (isCurrency(code)) continue;
    const { catalog } = (await streams.ledger()).value;
    const plans = catalog.names().flatMap((plan) => catalog.versionsOf(plan));
    if (!plans.some(({ terms }) => terms.currency === code || terms.payableIn === code))
      return new Refusal('invalid-command', notACurrency(field, code));
  }
  return undefined;
}

export function registerDistributor(context: LedgerContext, job: Job<'register-distributor'>): Promise<Result> {
  const { distributor } = job.command;
  return runOnStream(context, ['distributor', distributor], job, ({ value }, request) =>
    value
      ? new Refusal('distributor-exists', `there is a distributor "${distributor}" already`)
      : [recordOf('distributor-registered', request)],
  );
}

export function amendDistributor(context: LedgerContext, job: Job<'amend-distributor'>): Promise<Result> {
  const { distributor } = job.command;
  return runOnStream(context, ['distributor', distributor], job, ({ value }, request) =>
    value ? [recordOf('distributor-amended', request)] : unknownDistributor(distributor),
  );
}

export function voidPins(context: LedgerContext, job: Job<'void-pins'>): Promise<Result> {
  const { distributor, batch } = job.command;
  return runOnStream(context, ['distributor', distributor], job, ({ value }, request) => {
    const found = value?.batches.get(batch);
    if (!value) return unknownDistributor(distributor);
    if (!found) return new Refusal('unknown-batch', `distributor "${distributor}" has no PIN batch "${batch}"`);
    return found.voided
      ? new Refusal('wrong-status', `PIN batch "${batch}" is void already`)
      : [recordOf('pins-voided', request)];
  });
}

/** Claims every PIN, then records the batch. No PIN of it works until that last step. */
export function registerPins(context: LedgerContext, job: Job<'register-pins'>): Promise<Result> {
  const { distributor, pins: hashes } = job.command;
  const { streams } = context;
  return runOnStream(context, ['distributor', distributor], job, async (owner, request, attempt) => {
    if (!owner.value) return unknownDistributor(distributor);
    const { end } = owner;
    const refusal = await refuseCurrencies(context, { currency: job.command.currency });
    if (refusal) return refusal;
    const pins = await streams.fresh('pin', hashes);
    const rivals = pins.flatMap(({ value }) =>
      value.filter(({ type, claim }) => type === 'registration-claimed' && !isMadeBy(claim, job)),
    );
    const standings = [
      ...(
        await standingsOf(
          context,
          rivals.map(({ claim }) => claim),
          attempt >= PATIENCE,
        )
      ).values(),
    ];
    if (standings.includes('holds'))
      return new Refusal('pin-exists', 'some of these PINs are registered already, so none was registered now');
    if (standings.includes('pending') || owner.end !== end) return undefined;

    const bodies = [batchOf(request)];
    const claim = claimFor('registration-claimed', job, request.at, streams.stage(owner, bodies));
    const outbid = await streams.commit(pins.map((pin) => streams.stage(pin, [claim])));
    return outbid.size === 0 ? bodies : undefined;
  });
}

function batchOf(request: Request<'register-pins'>): DistributorBody {
  const { pins, ...command } = request.command;
  const { id: batch, amount, currency } = command;
  const record = recordOf<'pins-registered', 'register-pins'>('pins-registered', {
    ...request,
    command: command as typeof request.command,
  });
  return { ...record, pins: { batch, amount, currency, count: pins.length } };
}
