import type { Command } from 'commander';
import { type PlanSummary, listPlans } from '../core/reports/plans';
import { withExamples, withLedger } from './context';
import { type Column, column, shortTime } from './output';
import { addPublish } from './plans-publish';
import { addShow } from './plans-show';

function stateOf({ inForce, withdrawn, retired }: PlanSummary): string {
  if (inForce) return retired ? 'yes, retired' : 'yes';
  return withdrawn ? 'withdrawn' : 'no';
}

const PLAN_COLUMNS: Column<PlanSummary>[] = [
  column('plan', 'plan'),
  column('family', 'family'),
  column('currency', 'currency'),
  column('version', 'version', 'figure'),
  column('from (UTC)', ({ from }) => (from === null ? 'all time' : shortTime(from))),
  column('in force', stateOf),
  column('name', 'name'),
];

export function addPlans(program: Command): void {
  const plans = program.command('plans').description('list, read and publish tariffs');
  withExamples(
    plans,
    'plans',
    'plans publish my-plan.yaml --effective 2027-01-01',
    'withdraw-plan-version my-plan 2',
    'retire-plan my-plan',
  );
  plans
    .command('list', { isDefault: true })
    .description('list every plan and its versions')
    .action((_options, command: Command) =>
      withLedger(command, async (ledger, { out }) => void (await out.table(await listPlans(ledger), PLAN_COLUMNS))),
    );
  addShow(plans);
  addPublish(plans);
}
