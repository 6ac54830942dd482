/** Where copies of events come from: exports, whole or cut short, and what is left of a damaged store. */
import { LedgerError } from '../../../infra/errors';
import type { EventLog } from '../../../infra/log/event-log';
import { pagesOfLog } from '../../../infra/log/reading';
import { type ExportFile, linesOf } from './export-file';
import { previousIn, problemWithHeader, readLine } from './export-lines';
import type { Candidate, Source } from './recover';

/** An export that was following the log has no trailer. A line that cannot be read is passed over, and shows as a break. */
export async function* eventsInExport({ name, chunks }: ExportFile): Source {
  let previous: string | undefined;
  for await (const lines of linesOf(chunks)) {
    const page: Candidate[] = [];
    for (const line of lines) {
      const problem = problemWithHeader(line ?? '');
      if (previous === undefined && problem) throw new LedgerError(`${name} ${problem}`);
      const read = line === undefined || !problem ? undefined : readLine(line);
      if (read && 'hash' in read) page.push({ ...read, previous });
      previous = problem ? (read && 'hash' in read ? read.hash : 'unreadable') : previousIn(line ?? '');
    }
    yield page;
  }
  if (previous === undefined) throw new LedgerError(`${name} is empty`);
}

/** It cannot tell where it has lost events, so give it first: a later copy of an event takes the place of an earlier one. */
export async function* eventsInLog(log: EventLog): Source {
  let previous = '';
  for await (const page of pagesOfLog(log)) {
    yield page.map((event) => {
      const copy = { ...event, previous };
      previous = event.hash;
      return copy;
    });
  }
}
