/** Publishing and withdrawing plan versions, and correcting the accounts whose past a version changes. */
import { type Instant, formatInstant } from '../../../domain/calendar';
import { declarationOf } from '../../../domain/commands/schemas';
import { recordOf } from '../../../domain/events/envelope';
import type { LedgerBody } from '../../../domain/events/ledger';
import { canonicalJson } from '../../../domain/hash';
import type { LedgerFacts } from '../../../domain/ledger-facts';
import type { Plan } from '../../../domain/plans/schema';
import { type PlanCommand, judgePlanCommand, warningsOnPublishing } from '../../../domain/plans/lifecycle';
import { Refusal, type Warning } from '../../../domain/refusal';
import { BEGINNING } from '../../../domain/timeline/entry';
import type { Tables } from '../../../infra/read-db/read-db';
import { readShippedPlan, shippedPlanNames } from '../../../infra/shipped-plans';
import type { ACCOUNT_PLANS } from '../../../projections/account-plans';
import type { ACCOUNTS } from '../../../projections/accounts';
import { advanceInBatches } from './calendar';
import { type LedgerContext, SYSTEM, retryOnConflict } from './context';
import type { Job, Result } from './job';
import { runOnStream } from './loop/single-stream';

export interface Publication {
  terms: Plan;
  /** Left out: from all time, which only a plan's first version or a rerate may be. */
  from?: Instant;
  /** Correct the accounts whose clocks have passed `from`, where otherwise they would make it `backdated`. */
  rerate?: boolean;
  by: string;
}

export interface Published {
  plan: string;
  version: number;
  status: 'published' | 'unchanged';
  from: string | null;
  /** The accounts that were worked again under it. */
  accounts: string[];
  /** Absent when there are none. */
  warnings?: Warning[];
}

export async function publishPlan(context: LedgerContext, publication: Publication): Promise<Published | Refusal> {
  const { terms, rerate, by } = publication;
  const published = await retryOnConflict<Omit<Published, 'accounts'> | Refusal>(async () => {
    await context.streams.evict();
    const ledger = await context.streams.ledger();
    const versions = ledger.value.catalog.versionsOf(terms.plan);
    const from = versions.length === 0 ? undefined : publication.from;
    const warnings = warningsOnPublishing(ledger.value.catalog, terms, from ?? -Infinity);
    const summary = {
      plan: terms.plan,
      from: from === undefined ? null : formatInstant(from),
      ...(warnings.length > 0 && { warnings }),
    };
    const present = versions.length ? ledger.value.catalog.inForce(terms.plan, from ?? -Infinity) : undefined;
    if (present && canonicalJson(present.terms) === canonicalJson(terms))
      return { ...summary, version: present.version, status: 'unchanged' };

    const refusal =
      present &&
      (refuseChange(present.terms, terms) ??
        (rerate ? undefined : await refuseBackdated(context, ledger.value, terms.plan, from)));
    if (refusal) return refusal;
    const version = versions.length + 1;
    const body: LedgerBody = {
      type: 'plan-published',
      at: formatInstant(context.now()),
      by,
      version,
      from: summary.from ?? undefined,
      rerate: rerate || undefined,
      terms,
    };
    return (await context.streams.append(ledger, [body])) ? { ...summary, version, status: 'published' } : undefined;
  });
  return published instanceof Refusal ? published : { ...published, accounts: await reviewAccounts(context, by) };
}

/** Accounts keep these from their opening, so that folding their events needs no catalog. */
function refuseChange(present: Plan, next: Plan): Refusal | undefined {
  const fixed = (['family', 'currency', 'timeZone'] as const).find((field) => present[field] !== next[field]);
  return (
    fixed &&
    new Refusal(
      'invalid-plan',
      `"${fixed}" of plan "${next.plan}" is ${present[fixed]}, and no version can change it: publish this under another name`,
    )
  );
}

async function refuseBackdated(
  context: LedgerContext,
  facts: LedgerFacts,
  plan: string,
  from: Instant | undefined,
): Promise<Refusal | undefined> {
  const version = { plan, from: from ?? BEGINNING, edition: Number.MAX_SAFE_INTEGER, closes: facts.closes };
  const [account] = await accountsReached(context, [version], 1);
  if (account === undefined) return undefined;
  const when = from === undefined ? 'from all time' : `at ${formatInstant(from)}`;
  return new Refusal(
    'backdated',
    `this version would take effect ${when}, which account "${account}" has passed: give a later effective date, or correct the past with --rerate`,
  );
}

interface Reach {
  plan: string;
  from: Instant;
  edition: number;
  /** The ledger-wide closes that count as moving an account's clock. */
  closes: readonly Instant[];
}

/** The accounts that were on a version's plan at or after its `from`, and have not been worked under its `edition`. */
async function accountsReached(context: LedgerContext, versions: readonly Reach[], limit?: number): Promise<string[]> {
  await context.readModels.current();
  const query = context.streams.db.query
    .withTables<Tables<typeof ACCOUNTS | typeof ACCOUNT_PLANS>>()
    .selectFrom('account_plans')
    .innerJoin('accounts', 'accounts.account', 'account_plans.account')
    .select('accounts.account')
    .distinct()
    .where((row) =>
      row.or(
        versions.map(({ plan, edition, closes, ...version }) => {
          const from = Math.max(version.from, BEGINNING);
          const lastClose = closes.findLastIndex((at) => at >= from);
          return row.and([
            row('account_plans.plan', '=', plan),
            row('edition', '<', edition),
            row.or([row('left_at', 'is', null), row('left_at', '>=', from)]),
            row.or([row('clock', '>=', from), row('closes', '<=', lastClose)]),
          ]);
        }),
      ),
    )
    .orderBy('accounts.account');
  return (await (limit === undefined ? query : query.limit(limit)).execute()).map(({ account }) => account);
}

/** SQLite allows an expression only so many terms. */
const VERSIONS_PER_QUERY = 200;

/**
 * Works again every account that a published or withdrawn version reaches, then records that this is done, so that a run
 * cut short is taken up on recovery. Loading an account does the same for that account alone.
 */
export async function reviewAccounts(context: LedgerContext, by = SYSTEM): Promise<string[]> {
  const { catalog, reviewedEdition, closes } = (await context.streams.ledger()).value;
  const { edition } = catalog;
  // A writer that crashed may have appended under an old edition after the review had looked, so versions that were
  // reviewed are asked about again. Only an account's own clock counts then: a close writes nothing that could be stale.
  const versions = catalog.names().flatMap((plan) =>
    catalog
      .changedSince(plan, 0)
      .filter(({ version }) => version > 1)
      .map((changed) => ({ ...changed, plan, closes: changed.edition > reviewedEdition ? closes : [] })),
  );
  const accounts = new Set<string>();
  for (let start = 0; start < versions.length; start += VERSIONS_PER_QUERY)
    for (const account of await accountsReached(context, versions.slice(start, start + VERSIONS_PER_QUERY)))
      accounts.add(account);
  await advanceInBatches(context, [...accounts], { by });
  if (versions.every((version) => version.edition <= reviewedEdition)) return [...accounts];
  const body: LedgerBody = { type: 'accounts-reviewed', at: formatInstant(context.now()), by, edition };
  await retryOnConflict(
    async () => (await context.streams.append(await context.streams.ledger(), [body])) || undefined,
  );
  return [...accounts];
}

/** Gives a store each shipped plan that it has never had. A plan that it has is never published again. */
export async function publishShippedPlans(context: LedgerContext): Promise<void> {
  await retryOnConflict(async () => {
    const ledger = await context.streams.ledger();
    const missing = shippedPlanNames().filter((plan) => !ledger.value.catalog.has(plan));
    const at = formatInstant(context.now());
    const bodies: LedgerBody[] = [];
    for (const plan of missing)
      bodies.push({ type: 'plan-published', at, by: SYSTEM, version: 1, terms: await readShippedPlan(plan) });
    return bodies.length === 0 || (await context.streams.append(ledger, bodies)) || undefined;
  });
}

async function changeCatalog(context: LedgerContext, job: Job<PlanCommand['type']>): Promise<Result> {
  const result = await runOnStream(context, ['ledger', 'main'], job, ({ value: { catalog } }, request) => {
    const refusal = judgePlanCommand(catalog, request.command, Math.max(request.at, context.now()));
    return refusal ?? [recordOf(declarationOf(request.command.type).event, request)];
  });
  // An account that is dated a little ahead may have been worked under a version that is now withdrawn.
  if (result.status !== 'refused') await reviewAccounts(context, job.by);
  return result;
}

export const PLAN_HANDLERS = {
  'retire-plan': changeCatalog,
  'reinstate-plan': changeCatalog,
  'withdraw-plan-version': changeCatalog,
};
