import { setTimeout as sleep } from 'node:timers/promises';
import { LedgerError } from '../../../infra/errors';
import type { EventLog, StoredEvent } from '../../../infra/log/event-log';
import type { Progress } from '../projector/projector';
import { HEADER, type Trailer, lineOf } from './export-lines';
import { Sealer, readSeal } from './seal';
import { type Sealed, sealLog } from './sealing';

const FOLLOW_POLL_MS = 250;

export interface ExportOptions {
  /** The seal of an earlier export. Only the events after those are written, and `recover` takes them. */
  after?: string;
  /** Goes on with new events until this is aborted. */
  followUntil?: AbortSignal;
  progress?: Progress;
}

/** Writes the log as it stands when this is called. At a broken chain it stops, with no trailer, so nothing takes the file for whole. */
export async function exportEvents(
  log: EventLog,
  write: (text: string) => Promise<unknown>,
  options: ExportOptions = {},
): Promise<Sealed> {
  const { followUntil, progress } = options;
  const after = options.after === undefined ? undefined : readSeal(options.after);
  const skipped = new Sealer();
  let [previous, hasBegun] = ['', false];
  const begin = async (): Promise<void> => {
    if (hasBegun) return;
    if (after && skipped.seal() !== after.text)
      throw new LedgerError(
        `the log does not begin with the events of the seal ${after.text}: it has been restored or rewritten since, or the seal is another log's`,
      );
    hasBegun = true;
    await write(`${JSON.stringify(after ? { ...HEADER, after: after.text, previous } : HEADER)}\n`);
  };
  const onPage = async (page: StoredEvent[]): Promise<void> => {
    const known = page.slice(0, (after?.events ?? 0) - skipped.events);
    for (const { hash } of known) skipped.add((previous = hash));
    if (known.length === page.length) return;
    await begin();
    await write(page.slice(known.length).map(lineOf).join(''));
  };
  const wantsMore = async (): Promise<boolean> => {
    await begin();
    if (!followUntil || followUntil.aborted) return false;
    await sleep(FOLLOW_POLL_MS, undefined, { signal: followUntil }).catch(() => undefined);
    return true;
  };

  if (!after) await begin();
  const sealed = await sealLog(log, { progress, onPage, wantsMore });
  if ('seal' in sealed)
    await write(`${JSON.stringify({ events: sealed.events, seal: sealed.seal } satisfies Trailer)}\n`);
  return sealed;
}
