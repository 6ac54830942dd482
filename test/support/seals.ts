import type { EventLog } from '../../infra/log/event-log';
import { pagesOfLog } from '../../infra/log/reading';
import { Sealer } from '../../services/core/audit/seal';

/** Every seal that the log has had: the one at index N covers its first N events. */
export async function sealsOf(log: EventLog) {
  const sealer = new Sealer();
  const seals = [sealer.seal()];
  for await (const page of pagesOfLog(log)) {
    for (const { hash } of page) {
      sealer.add(hash);
      seals.push(sealer.seal());
    }
  }
  return seals;
}
