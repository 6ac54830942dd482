import type { Command } from 'commander';
import type { Flows, VerifyReport } from '../core/audit/report';
import { exitOnSignals, exportAt, plural, withStore } from './audit-store';
import { contextOf, fail, withExamples } from './context';
import { type Output, column, printable } from './output';
import { ProgressBar } from './progress';

const FLOW_COLUMNS = [
  column<Flows>('unit', 'unit'),
  ...(['deposited', 'adjusted', 'used', 'fees'] as const).map((flow) => column<Flows>(flow, flow, 'figure')),
  column<Flows>('written off', 'writtenOff', 'figure'),
  column<Flows>('in balances', 'balance', 'figure'),
];

async function show(report: VerifyReport, out: Output): Promise<void> {
  const { ok, events, streams, accounts, checks, faults, faultCount, notes, flows, seal } = report;
  const [first] = faults;
  if (first) fail(`verify failed: ${printable(first.message)}`);
  if (out.json) return out.record(report);
  await out.table(checks, [column('check', 'check'), column('result', 'status'), column('what must hold', 'claim')]);
  if (ok && flows.length > 0) {
    await out.lines(['']);
    await out.table(flows, FLOW_COLUMNS);
  }
  const verdict = ok
    ? [
        `Verified ${plural(events, 'event')} in ${plural(streams, 'stream')}, with ${plural(accounts, 'account')}${report.losses.length > 0 ? `, leaving out ${plural(report.losses.length, 'stream')} whose loss was accepted` : ''}.`,
        `Seal: ${seal}`,
      ]
    : [
        `${plural(faultCount, 'fault')}${faultCount > faults.length ? `, of which the first ${faults.length}` : ''}:`,
        ...faults.map(({ check, message }) => `  ${check}: ${message}`),
        ...(faults.every(({ table }) => table)
          ? ['If the log itself is whole, `airledger rebuild` puts the read models right.']
          : []),
      ];
  await out.lines(['', ...notes, ...verdict].map(printable));
}

export function addVerify(program: Command): void {
  const verify = program
    .command('verify')
    .description('check the whole log, every figure in it and every read model, writing nothing')
    .option('--seal <seal>', 'also check that the log still begins with the events of this earlier seal')
    .option('--since <seal>', 'check the figures only of what is newer than this seal, from a `verify` that passed')
    .option('--file <file>', 'check a file of `export events` instead, with no store; - is standard input')
    .action(async ({ seal, since, file }: { seal?: string; since?: string; file?: string }, command: Command) => {
      const bar = new ProgressBar('Verifying');
      const options = { seal, since, progress: bar.update };
      if (file !== undefined) {
        exitOnSignals();
        const { verifyExport } = await import('../core/audit/export-file.js');
        const report = await verifyExport(await exportAt(file, bar), options).finally(() => bar.stop());
        return show(report, contextOf(command).out);
      }
      const { verifyLedger } = await import('../core/audit/verify.js');
      await withStore(command, async (store, { out, address }) =>
        show(await verifyLedger(store, { ...options, address: address.db }).finally(() => bar.stop()), out),
      );
    });
  withExamples(
    verify,
    'verify',
    'verify --seal "$(cat seal-2027-06.txt)"',
    'verify --since "$(cat last-night.txt)"',
    'verify --file backup.jsonl.gz',
  );

  const seal = program
    .command('seal')
    .description('print a short digest of the log, for an auditor to keep')
    .action((_options, command: Command) =>
      withStore(command, async ({ log }, { out }) => {
        const bar = new ProgressBar('Sealing');
        const { sealLog } = await import('../core/audit/sealing.js');
        const sealed = await sealLog(log, { progress: bar.update }).finally(() => bar.stop());
        if ('fault' in sealed) return fail(`a damaged log gets no seal: ${printable(sealed.fault.message)}`);
        await (out.json ? out.record(sealed) : out.lines([sealed.seal]));
      }),
    );
  withExamples(seal, 'seal > seal-2027-06.txt');
}
