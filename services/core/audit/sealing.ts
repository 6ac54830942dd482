import type { EventLog, StoredEvent } from '../../../infra/log/event-log';
import { acceptedLosses, withoutLostAccounts } from '../projector/losses';
import type { Progress } from '../projector/projector';
import { Chains } from './checks/chain';
import { pagesBetween } from './reader';
import { type Fault, Findings } from './report';
import { withScratchDb } from './scratch';

/** A log whose chains are broken gets no seal. */
export type Sealed = { seal: string; events: number } | { fault: Fault };

interface Options {
  progress?: Progress;
  /** Given each page whose hashes have been checked. */
  onPage?: (page: StoredEvent[]) => Promise<unknown>;
  /** Asked at the log's end whether to look for more. */
  wantsMore?: () => Promise<boolean>;
}

/** Seals the log as it stands when this is called. */
export function sealLog(whole: EventLog, { progress, onPage, wantsMore }: Options = {}): Promise<Sealed> {
  return withScratchDb(async (db) => {
    const log = withoutLostAccounts(whole, await acceptedLosses(whole));
    const findings = new Findings();
    const chains = await Chains.start(db, findings);
    let position = 0;
    do {
      const end = await log.lastPosition();
      for await (const page of pagesBetween(log, position, end)) {
        await chains.add(page);
        const [fault] = findings.faults;
        if (fault) return { fault };
        await onPage?.(page);
        progress?.((page.at(-1) as StoredEvent).position, end);
      }
      position = end;
    } while (await wantsMore?.());
    return { seal: chains.sealer.seal(), events: chains.sealer.events };
  });
}
