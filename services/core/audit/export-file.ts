/** Reads an export into a temporary log, checking its chains and its trailer on the way. */
import { isUtf8 } from 'node:buffer';
import { join } from 'node:path';
import { LedgerError } from '../../../infra/errors';
import { type EventLog, MAX_APPEND_BYTES, type StoredEvent } from '../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../infra/log/reading';
import { SqliteLog } from '../../../infra/sqlite/log';
import { Chains } from './checks/chain';
import { copyEvents } from './copy';
import { type Trailer, previousIn, problemWithHeader, readLine } from './export-lines';
import { type Fault, Findings, type VerifyReport } from './report';
import { withScratchDb, withScratchFolder } from './scratch';
import { readSeal } from './seal';
import { type VerifyOptions, verifyLedger } from './verify';

export interface ExportFile {
  /** What messages call it. */
  name: string;
  chunks: AsyncIterable<Buffer>;
}

export type Loaded = ({ log: EventLog } & Trailer) | { fault: Fault };

/** The temporary log lasts as long as `work`. An event's position in it is one less than its line's number. */
export function withExport<T>(file: ExportFile, work: (loaded: Loaded) => Promise<T>): Promise<T> {
  return withScratchFolder(async (folder) => {
    const log = await SqliteLog.open(join(folder, 'export.db'));
    try {
      const findings = new Findings();
      const trailer = await withScratchDb(async (db) => load(file, log, await Chains.start(db, findings), findings));
      const [fault] = findings.faults;
      return await work(fault ? { fault: located(file, fault) } : { log, ...(trailer as Trailer) });
    } finally {
      await log.close();
    }
  });
}

/** All that `verifyLedger` checks, but for read models, which a file has none of. */
export function verifyExport(file: ExportFile, options: VerifyOptions = {}): Promise<VerifyReport> {
  for (const seal of [options.seal, options.since]) if (seal !== undefined) readSeal(seal);
  return withExport(file, async (loaded) => {
    if ('log' in loaded) {
      const report = await verifyLedger(loaded, options);
      return { ...report, faults: report.faults.map((fault) => located(file, fault)) };
    }
    const findings = new Findings();
    findings.add(loaded.fault);
    return findings.report();
  });
}

function located({ name }: ExportFile, fault: Fault): Fault {
  const line = fault.position === undefined ? '' : `, line ${fault.position + 1}`;
  return { ...fault, message: `${name}${line}: ${fault.message}` };
}

async function load(file: ExportFile, log: EventLog, chains: Chains, findings: Findings): Promise<Trailer | undefined> {
  let [page, position] = [[] as StoredEvent[], -1];
  let trailer: Trailer | undefined;
  const flush = async (): Promise<void> => {
    await chains.add(page);
    if (findings.count === 0) await copyEvents(log, page);
    page = [];
  };
  const blame = (message: string): void => findings.add({ check: 'chain', position, message });

  for await (const lines of linesOf(file.chunks)) {
    for (const line of lines) {
      const problem = ++position === 0 ? problemWithHeader(line ?? '') : undefined;
      if (problem) throw new LedgerError(`${file.name} ${problem}`);
      if (position === 0 && previousIn(line ?? ''))
        throw new LedgerError(
          `${file.name} holds only the events after an earlier export: restore that one, then give this to \`airledger recover\``,
        );
      if (position === 0 || (trailer && line === '')) continue;
      const read = line === undefined ? undefined : readLine(line);
      if (trailer) blame('there is more after the trailer');
      else if (!read) blame('this is not an event as `export events` writes it: the file has been cut or edited');
      else if ('seal' in read) trailer = read;
      else page.push({ ...read, position });
      if (findings.count > 0) break;
    }
    if (page.length >= PAGE_SIZE) await flush();
    if (findings.count > 0) break;
  }
  await flush();

  const { sealer } = chains;
  if (position < 0) throw new LedgerError(`${file.name} is empty`);
  if (findings.count > 0) return undefined;
  if (!trailer) blame('the file ends here, without its trailer: it has been cut short');
  else if (trailer.events !== sealer.events)
    blame(`the trailer counts ${trailer.events} events, and the file has ${sealer.events}`);
  else if (trailer.seal !== sealer.seal())
    blame("the trailer's seal is not that of these events: some have been changed or moved");
  return trailer;
}

const NEWLINE = 0x0a;
const MAX_LINE_BYTES = MAX_APPEND_BYTES + 100;

/** The lines of each chunk. One that is too long to be an event, or is not UTF-8, is undefined. */
export async function* linesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<(string | undefined)[]> {
  const textOf = (bytes: Buffer): string | undefined =>
    isUtf8(bytes) ? bytes.toString('utf8', 0, bytes.at(-1) === 0x0d ? bytes.length - 1 : bytes.length) : undefined;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const lines: (string | undefined)[] = [];
    let start = 0;
    for (let end; (end = bytes.indexOf(NEWLINE, start)) >= 0; start = end + 1)
      lines.push(textOf(bytes.subarray(start, end)));
    rest = bytes.subarray(start);
    if (rest.length > MAX_LINE_BYTES) {
      yield [...lines, undefined];
      return;
    }
    yield lines;
  }
  if (rest.length > 0) yield [textOf(rest)];
}
