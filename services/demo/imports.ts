/** A carrier's files: one is imported, and the next is read in the wrong time zone, undone and imported again. */
import { DAY_MS, HOUR_MS, type Instant, formatInstant } from '../../domain/calendar';
import { Refusal, invariant } from '../../domain/refusal';
import { reverseImport } from '../core/ledger/imports/reversal';
import type { Ledger } from '../core/ledger/ledger';
import { importFile } from '../import/import-file';
import { IMPORTED_ACCOUNTS } from './cast';

const SENDER = 'demo:operations';
const ROWS = 12;

/** Work that is no command, to be done once the demo's clock has reached `due`. */
export interface Errand {
  due: Instant;
  run(ledger: Ledger): Promise<unknown>;
}

/** The records of the twelve hours from `from`, with times that name no zone. */
function carrierFile(from: Instant): { name: string; bytes: Buffer } {
  const day = formatInstant(from).slice(0, 10);
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const at = formatInstant(from + row * HOUR_MS)
      .slice(0, 19)
      .replace('T', ' ');
    return `${day}-${row + 1},${IMPORTED_ACCOUNTS[row % IMPORTED_ACCOUNTS.length]},${at},data,${150_000 + ((row * 73_939) % 400_000)}\n`;
  });
  return { name: `carrier-${day}.csv`, bytes: Buffer.from(`id,account,at,service,bytes\n${rows.join('')}`) };
}

export function importErrands(today: Instant): Errand[] {
  const daysAgo = (days: number): Instant => today - days * DAY_MS;
  const importing = (ledger: Ledger, days: number, timeZone: string): ReturnType<typeof importFile> =>
    importFile(ledger, carrierFile(daysAgo(days)), { sender: SENDER, timeZone });
  return [
    { due: daysAgo(7), run: (ledger) => importing(ledger, 8, 'UTC') },
    {
      due: daysAgo(3),
      async run(ledger) {
        const { import: wrong } = await importing(ledger, 4, 'Asia/Tokyo');
        invariant(wrong, 'an import is recorded');
        const undone = await reverseImport(ledger, wrong, { reason: 'Read in the wrong time zone' }, SENDER);
        invariant(!(undone instanceof Refusal), "the demo's import can be undone");
        await importing(ledger, 4, 'UTC');
      },
    },
  ];
}
