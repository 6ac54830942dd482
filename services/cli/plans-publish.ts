import type { Command } from 'commander';
import { ZERO, formatAmount } from '../../domain/money';
import { Refusal } from '../../domain/refusal';
import { LedgerError } from '../../infra/errors';
import type { PlanFile } from '../../infra/files/plan-file';
import type { AccountChange } from '../core/reports/reprice/rerate-preview';
import { type Published, publishPlan } from '../core/ledger/plans';
import { type Context, contextOf, fail, withExamples, withLedger } from './context';
import { inputFile } from './input-files';
import { type Column, type Output, column } from './output';

interface Options {
  effective?: string;
  rerate?: boolean;
  dryRun?: boolean;
}

const CHANGE_COLUMNS: Column<AccountChange>[] = [
  column('account', 'account'),
  column('distributor', 'distributor'),
  column('corrections', 'corrections', 'figure'),
  column('balance', 'balance', 'figure'),
  column('uncovered', 'uncovered', 'figure'),
  column('charged', 'charged', 'figure'),
  column('VAT in it', 'tax', 'figure'),
  column('in invoiced months', 'alreadyInvoiced', 'figure'),
  column('status', ({ statusBefore: was, statusAfter: is }) => (was === is ? is : `${was} → ${is}`)),
];

export function addPublish(plans: Command): void {
  const publish = plans
    .command('publish <file>')
    .description('add a plan, or a new version of one, from a YAML file')
    .option(
      '--effective <time>',
      "when a new version takes effect, in place of the file's `effective`: a time, or a day in the plan's zone",
    )
    .option('--rerate', 'correct the accounts that have passed the effective date')
    .option('--dry-run', 'show what would change on each account, and write nothing')
    .action((file: string, options: Options, command: Command) => run(file, options, command));
  withExamples(
    publish,
    'plans publish my-plan.yaml',
    'plans publish new-prices.yaml --effective 2027-01-01',
    'plans publish right-prices.yaml --effective 2026-07-01 --rerate --dry-run',
  );
}

export async function refuse({ out }: Context, { code, message }: Refusal): Promise<void> {
  fail(`refused (${code}): ${message}`);
  if (out.json) await out.record({ status: 'refused', code, message });
}

export async function readPlanOrRefuse(file: string): Promise<PlanFile | Refusal> {
  const { InvalidPlanError, readPlanFile } = await import('../../infra/files/plan-file.js');
  return readPlanFile(inputFile(file).name).catch((error: unknown) => {
    if (error instanceof InvalidPlanError) return new Refusal('invalid-plan', error.message);
    throw error;
  });
}

async function run(file: string, { effective, rerate, dryRun }: Options, command: Command): Promise<void> {
  const { effectiveInstant } = await import('../../infra/files/plan-file.js');
  const read = await readPlanOrRefuse(file);
  if (read instanceof Refusal) return refuse(contextOf(command), read);
  const from = effective === undefined ? read.from : effectiveInstant(effective, read.terms.timeZone);
  if (typeof from === 'object') throw new LedgerError(`--effective ${from.problem}`);

  await withLedger(command, async (ledger, context) => {
    const publication = { terms: read.terms, from, rerate, by: context.sender };
    if (dryRun) {
      const { previewPublication } = await import('../core/reports/reprice/rerate-preview.js');
      const refusal = await previewPublication(ledger, publication, (...preview) =>
        printPreview(context.out, ...preview),
      );
      return refusal && refuse(context, refusal);
    }
    const result = await ledger.exclusively((writer) => publishPlan(writer, publication));
    if (result instanceof Refusal) return refuse(context, result);
    await printPublished(context.out, result);
  });
}

async function printPublished(out: Output, { accounts, warnings, ...published }: Published, more = {}): Promise<void> {
  await out.record({
    ...published,
    from: published.from ?? (out.json ? null : 'all time'),
    accountsReworked: accounts.length,
    ...more,
    ...(out.json && warnings && { warnings }),
  });
  if (!out.json) for (const { code, message } of warnings ?? []) out.note(`warning (${code}): ${message}`);
}

/** A row for each account that would change, then the outcome as a whole. */
async function printPreview(out: Output, published: Published, changes: AsyncIterable<AccountChange>): Promise<void> {
  let [charged, tax, currency] = [ZERO, ZERO, ''];
  async function* added(): AsyncGenerator<AccountChange> {
    for await (const change of changes) {
      [charged, tax, currency] = [charged.plus(change.charged), tax.plus(change.tax), change.currency];
      yield change;
    }
  }
  const accountsChanged = await out.table(added(), CHANGE_COLUMNS);
  if (accountsChanged > 0 && !out.json) await out.lines(['']);
  await printPublished(out, published, {
    status: published.status === 'published' ? 'would-publish' : published.status,
    accountsChanged,
    ...(accountsChanged > 0 && {
      charged: formatAmount(charged, currency),
      tax: formatAmount(tax, currency),
      currency,
    }),
  });
  out.note('This was a dry run: nothing has been written.');
}
