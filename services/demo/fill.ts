import { DAY_MS, type Instant } from '../../domain/calendar';
import type { Result } from '../core/ledger/job';
import { Ledger } from '../core/ledger/ledger';
import { Payers } from './billing';
import { writeHistory } from './history';
import { importErrands } from './imports';
import { DAYS_WATCHED } from './present';
import type { Line } from './script';

export interface Filled {
  commands: number;
  accounts: number;
  /** Refusals that the script did not intend. */
  surprises: Result[];
}

/** A commit takes in a fortnight of the distant past, or a day of the last weeks. Invoices go out on their own day. */
function* commits(lines: Line[], today: Instant): Generator<Line[]> {
  let commit: Line[] = [];
  for (const [index, line] of lines.entries()) {
    commit.push(line);
    const next = lines[index + 1];
    const span = (line.arrives > today - 21 * DAY_MS ? 1 : 14) * DAY_MS;
    const endsInvoicing = line.input.type === 'issue-invoice' && next?.input.type !== 'issue-invoice';
    if (next && !endsInvoicing && next.arrives - (commit[0] as Line).arrives < span) continue;
    yield commit;
    commit = [];
  }
}

/** Sends the history to a new ledger in `folder`, under a clock that moves with it, so each event is recorded in its time. */
export async function fillDemo(
  folder: string,
  today: Instant,
  progress?: (done: number, total: number, reached: Instant) => void,
): Promise<Filled> {
  const lines = writeHistory(today);
  let now = (lines[0] as Line).arrives;
  const ledger = await Ledger.open({ db: folder }, { now: () => now });
  const surprises: Result[] = [];
  const [payers, errands] = [new Payers(today), importErrands(today)];
  let done = 0;
  try {
    for (const scripted of commits(lines, today)) {
      now = (scripted.at(-1) as Line).arrives;
      const commit = [...payers.take(now), ...scripted];
      const submissions = commit.map(({ input, sender }) => ({ input, sender }));
      const results = await ledger.apply(submissions, { sender: 'demo' });
      const isSurprise = ({ status, code }: Result, index: number): boolean =>
        status === 'refused' && code !== 'nothing-to-invoice' && !commit[index]?.stray;
      surprises.push(...results.filter(isSurprise));
      if (results.some(({ numbers }) => numbers)) await payers.readInvoices(ledger);
      while (errands[0] && errands[0].due <= now) await errands.shift()?.run(ledger);
      if (now > today - DAYS_WATCHED * DAY_MS) await ledger.alerts.check();
      done += scripted.length;
      progress?.(done, lines.length, now);
    }
  } finally {
    await ledger.close();
  }
  return { commands: done, accounts: lines.filter(({ input }) => input.type === 'open-account').length, surprises };
}
