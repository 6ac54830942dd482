import type { EventLog, StoredEvent } from '../../../infra/log/event-log';
import type { Progress } from '../projector/projector';
import { Chains } from './checks/chain';
import { pagesBetween } from './reader';
import { type Fault, Findings } from './report';
import { withScratchDb } from './scratch';

/** A log whose chains are broken gets no seal. */
export type Sealed = { seal: string; events: number } | { fault: Fault };

/** Seals the log as it stands when this is called. `onPage` is given each page whose hashes have been checked. */
export function sealLog(
  log: EventLog,
  { progress, onPage }: { progress?: Progress; onPage?: (page: StoredEvent[]) => Promise<unknown> } = {},
): Promise<Sealed> {
  return withScratchDb(async (db) => {
    const findings = new Findings();
    const chains = await Chains.start(db, findings);
    const end = await log.lastPosition();
    for await (const page of pagesBetween(log, 0, end)) {
      await chains.add(page);
      const [fault] = findings.faults;
      if (fault) return { fault };
      await onPage?.(page);
      progress?.((page.at(-1) as StoredEvent).position, end);
    }
    return { seal: chains.sealer.seal(), events: chains.sealer.events };
  });
}
