import type { EventLog } from '../../../infra/log/event-log';
import type { Progress } from '../projector/projector';
import { HEADER, type Trailer, lineOf } from './export-lines';
import { type Sealed, sealLog } from './sealing';

/** Writes the log as it stands when this is called. At a broken chain it stops, with no trailer, so nothing takes the file for whole. */
export async function exportEvents(
  log: EventLog,
  write: (text: string) => Promise<unknown>,
  progress?: Progress,
): Promise<Sealed> {
  await write(`${JSON.stringify(HEADER)}\n`);
  const sealed = await sealLog(log, { progress, onPage: (page) => write(page.map(lineOf).join('')) });
  if ('seal' in sealed)
    await write(`${JSON.stringify({ events: sealed.events, seal: sealed.seal } satisfies Trailer)}\n`);
  return sealed;
}
