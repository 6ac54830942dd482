import type { Command } from 'commander';
import { Refusal } from '../../domain/refusal';
import { LedgerError } from '../../infra/errors';
import type { PlanFile } from '../../infra/files/plan-file';
import { publishPlan } from '../ledger/plans';
import { type Context, contextOf, fail, withExamples, withLedger } from './context';
import { inputFile } from './input-files';

interface Options {
  effective?: string;
  rerate?: boolean;
}

export function addPublish(plans: Command): void {
  const publish = plans
    .command('publish <file>')
    .description('add a plan, or a new version of one, from a YAML file')
    .option(
      '--effective <time>',
      "when a new version takes effect, in place of the file's `effective`: a time, or a day in the plan's zone",
    )
    .option('--rerate', 'correct the accounts that have passed the effective date')
    .action((file: string, options: Options, command: Command) => run(file, options, command));
  withExamples(publish, 'plans publish my-plan.yaml', 'plans publish new-prices.yaml --effective 2027-01-01');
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

async function run(file: string, { effective, rerate }: Options, command: Command): Promise<void> {
  const { effectiveInstant } = await import('../../infra/files/plan-file.js');
  const read = await readPlanOrRefuse(file);
  if (read instanceof Refusal) return refuse(contextOf(command), read);
  const from = effective === undefined ? read.from : effectiveInstant(effective, read.terms.timeZone);
  if (typeof from === 'object') throw new LedgerError(`--effective ${from.problem}`);

  await withLedger(command, async (ledger, context) => {
    const result = await ledger.exclusively((core) =>
      publishPlan(core, { terms: read.terms, from, rerate, by: context.sender }),
    );
    if (result instanceof Refusal) return refuse(context, result);
    const { accounts, ...published } = result;
    await context.out.record({
      ...published,
      from: published.from ?? (context.out.json ? null : 'all time'),
      accountsReworked: accounts.length,
    });
  });
}
