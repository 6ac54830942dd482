/** The plan that `plans show` and `quote` read: a published one, or a file that is being written. */
import type { Command } from 'commander';
import { type Instant, formatInstant } from '../../domain/calendar';
import type { Plan } from '../../domain/plans/schema';
import { Refusal } from '../../domain/refusal';
import { unknownPlan } from '../../domain/timeline/common';
import { instantArgument, withLedger } from './context';
import { readPlanOrRefuse } from './plans-publish';

export interface FoundPlan {
  terms: Plan;
  /** Null for a file. */
  version: number | null;
  /** Null for terms that apply from all time. */
  from: string | null;
  retired?: true;
}

export function withVersionOption(command: Command): Command {
  return command.option('--at <time>', 'take the version in force then, if not now', instantArgument);
}

export async function findPlan(command: Command, name: string, at?: Instant): Promise<FoundPlan | Refusal> {
  if (/\.ya?ml$/i.test(name)) {
    const read = await readPlanOrRefuse(name);
    if (read instanceof Refusal) return read;
    return { terms: read.terms, version: null, from: read.from === undefined ? null : formatInstant(read.from) };
  }
  let found!: FoundPlan | Refusal;
  await withLedger(command, async (ledger) => {
    const { catalog } = await ledger.facts();
    if (!catalog.has(name)) return void (found = unknownPlan(catalog, name));
    const { terms, version, from } = catalog.inForce(name, at ?? ledger.now());
    found = {
      terms,
      version,
      from: from === -Infinity ? null : formatInstant(from),
      retired: catalog.retired.has(name) || undefined,
    };
  });
  return found;
}

export function headingOf({ terms, version, from, retired }: FoundPlan): string {
  const which = version === null ? 'not published' : `version ${version}`;
  return `${terms.name} (${terms.plan}, ${which}${from === null ? '' : `, from ${from}`}${retired ? ', retired' : ''})`;
}
