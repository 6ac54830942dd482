/** Gathers a verdict on every account in scope. One that another thread has reached stands if it is about the same events. */
import { subjectOf } from '../../../../domain/events/streams';
import type { Unit } from '../../../../domain/money';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import { inPages } from '../../reports/paging';
import type { Findings, Flows } from '../report';
import type { Scope } from '../scope';
import type { CheckAccount, Verdict } from './account';
import { HEADS, type Head } from './chain';
import { Tally } from './conservation';

export class Verdicts {
  private readonly byStream = new Map<string, Verdict>();

  add(verdict: Verdict): void {
    this.byStream.set(verdict.stream, verdict);
  }

  on({ stream, revision, hash }: Head): Verdict | undefined {
    const verdict = this.byStream.get(stream);
    return verdict?.hash === hash && verdict.events === revision + 1 ? verdict : undefined;
  }
}

/** `db` has the head of every stream. */
export async function checkAccounts(
  { db, scope, reached, check }: { db: ReadAccess; scope: Scope; reached: Verdicts; check: CheckAccount },
  findings: Findings,
  advance: (entries: number) => Promise<void>,
): Promise<{ accounts: number; flows: Flows[] }> {
  const tallies = new Map<Unit, Tally>();
  const waiting = { count: 0, first: '' };
  let accounts = 0;

  const heads = db.query.withTables<Tables<typeof HEADS>>().selectFrom(HEADS.name).selectAll();
  for await (const head of inPages(heads, HEADS.key)) {
    const { stream } = head;
    const firstNew = scope.accounts.get(stream);
    if (firstNew === undefined) continue;
    const { faults, isOpen, hasWorkWaiting, flows } = reached.on(head) ?? (await check({ stream, firstNew }, advance));
    for (const fault of faults) findings.add(fault);
    if (hasWorkWaiting && waiting.count++ === 0) waiting.first = subjectOf(stream);
    if (flows && scope.isWhole) tallies.set(flows.unit, (tallies.get(flows.unit) ?? new Tally()).include(flows.sums));
    if (isOpen) accounts++;
  }

  if (waiting.count > 0) {
    const others = waiting.count > 1 ? ` and ${waiting.count - 1} more` : '';
    findings.notes.push(
      `A close, a rerate or a correction is under way, or was cut short, on account "${waiting.first}"${others}. The ledger finishes it when it is next opened; verify again then.`,
    );
  }
  return { accounts, flows: [...tallies.keys()].sort().map((unit) => (tallies.get(unit) as Tally).flows(unit)) };
}
