import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { memoize } from '../../domain/memoize';
import { parsePlan } from '../../infra/files/plan-file';

/** The terms in a shipped plan's file. They are shared, so change only a copy. */
export const shippedPlan = memoize(100, (plan: string): any => {
  const file = join(__dirname, '..', '..', 'domain', 'plans', `${plan}.yaml`);
  return parsePlan(readFileSync(file, 'utf8'), file).terms;
});
