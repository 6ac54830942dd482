import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Plan } from '../domain/plans/schema';

const FOLDER = join(__dirname, '..', 'domain', 'plans');

/** Each file is named after its plan. */
export function shippedPlanNames(): string[] {
  return readdirSync(FOLDER)
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.slice(0, -'.yaml'.length))
    .sort();
}

export async function readShippedPlan(plan: string): Promise<Plan> {
  const { readPlanFile } = await import('./files/plan-file.js');
  return (await readPlanFile(join(FOLDER, `${plan}.yaml`))).terms;
}
