/**
 * Taking invoice numbers. The claim is one append to the register, and decides the matter. A crash after it leaves only
 * the command to record in its distributor's stream, which recovery or the next caller does.
 */
import { type Distributor, unknownDistributor } from '../../../../domain/distributor';
import type { Request } from '../../../../domain/events/envelope';
import { streamName } from '../../../../domain/events/streams';
import type { Register, RegisterBody } from '../../../../domain/invoices/events';
import { Refusal, type Warning } from '../../../../domain/refusal';
import type { Tables } from '../../../../infra/read-db/read-db';
import type { INVOICES } from '../../../../projections/invoices';
import { RECEIPTS } from '../../../../projections/receipts';
import { type LedgerContext, retryOnConflict } from '../context';
import { type Job, type Result, answerRepeat, requestOf, resultOf } from '../job';
import type { Stream } from '../streams/stream';

type Numbering = 'issue-invoice' | 'void-invoice';

export interface Claiming {
  /** The event for the register, given the first free number. */
  claim(first: number): RegisterBody;
  warnings: Warning[];
}

/** `prepare` is given the distributor's claims so far, and runs again if another writer adds to them meanwhile. */
export function runNumbering<T extends Numbering>(
  context: LedgerContext,
  job: Job<T>,
  prepare: (
    request: Request<T>,
    owner: Distributor,
    claims: readonly RegisterBody[],
  ) => Promise<Claiming | Refusal> | Claiming | Refusal,
): Promise<Result> {
  const { streams } = context;
  const { id, distributor } = (job as Job<Numbering>).command;
  return retryOnConflict<Result>(async () => {
    await streams.evict();
    const claims = (await completedRegister(context)).value.claimsOf(distributor);
    const owner = await streams.one('distributor', distributor);
    const [receipt] = await streams.receipts([[owner, id]]);
    if (receipt) {
      const result = answerRepeat(job, receipt);
      const numbers = claims.find(({ completion }) => completion.command.id === id)?.completion.numbers;
      return result.status === 'duplicate' ? numbers && { ...result, numbers } : result;
    }
    const request = requestOf(job, context.now());
    if (request instanceof Refusal) return resultOf(job, request);
    if (!owner.value) return resultOf(job, unknownDistributor(distributor));

    const prepared = await prepare(request, owner.value, claims);
    const result = await retryOnConflict(async (): Promise<Result | null | undefined> => {
      const register = await completedRegister(context);
      // What a rival has just invoiced is no longer pending, so even a refusal may rest on that.
      if (register.value.claimsOf(distributor).length !== claims.length) return null;
      if (prepared instanceof Refusal) return resultOf(job, prepared);
      const claim = prepared.claim(register.value.lastNumber + 1);
      const warnings = [...prepared.warnings, ...warnOfOrder(register.value.latest, claim)];
      if (!(await streams.append(register, [claim]))) return undefined;
      await complete(context, claim);
      return { id, status: 'accepted', numbers: claim.completion.numbers, ...(warnings.length > 0 && { warnings }) };
    });
    return result ?? undefined;
  });
}

function warnOfOrder(latest: RegisterBody | undefined, { invoices: [next] }: RegisterBody): Warning[] {
  const last = latest?.invoices.at(-1);
  if (!last || !next || next.issuedOn >= last.issuedOn) return [];
  const message = `number ${next.number} is dated ${next.issuedOn}, before number ${last.number}, which is dated ${last.issuedOn}`;
  return [{ code: 'dated-out-of-order', message }];
}

async function completedRegister(context: LedgerContext): Promise<Stream<Register>> {
  const register = await context.streams.one('invoices', 'main');
  if (register.value.latest) await complete(context, register.value.latest);
  return register;
}

/** Records the command in its distributor's stream, unless its id is there already. */
async function complete({ streams }: LedgerContext, { distributor, completion }: RegisterBody): Promise<void> {
  await retryOnConflict(async () => {
    const owner = await streams.one('distributor', distributor);
    const [receipt] = await streams.receipts([[owner, completion.command.id]]);
    return receipt !== undefined || (await streams.append(owner, [completion])) || undefined;
  });
}

/** For recovery. It reads the register only if the read models show that its last claim is unfinished. */
export async function finishIssuing(context: LedgerContext): Promise<void> {
  const { db } = context.streams;
  await context.readModels.current();
  const last = await db.query
    .withTables<Tables<typeof INVOICES>>()
    .selectFrom('invoices')
    .select(['command', 'distributor'])
    .orderBy('number', 'desc')
    .limit(1)
    .executeTakeFirst();
  if (!last) return;
  const found = await db.lookup(RECEIPTS, RECEIPTS.key, [[last.command, streamName('distributor', last.distributor)]]);
  if (found.length === 0) await completedRegister(context);
}
