import type { Command } from 'commander';
import { readCommands } from '../../infra/files/json-commands';
import type { JsonLine } from '../../infra/files/json-lines';
import { asTheyCome, inTimeOrder } from '../core/ledger/in-time-order';
import type { Result } from '../core/ledger/job';
import { fail, withDryRun, withExamples, withLedger } from './context';
import { warningLines } from './daily';
import { type InputFile, inBatches, inputFile } from './input-files';
import { printable } from './output';
import { ProgressBar } from './progress';

export function addApply(program: Command): void {
  const apply = withDryRun(program.command('apply'))
    .description(
      'Apply commands, one JSON object to a line, or one JSON array of them. A bad line is refused with its number, and the others go through. Running a file again changes nothing.',
    )
    .argument('<file...>', 'files of commands; - is standard input')
    .action((paths: string[], _options, command: Command) => run(paths, command));
  withExamples(apply, 'apply usage.jsonl', 'apply - --json < usage.jsonl > results.jsonl');
}

async function* submissionsIn(file: InputFile): AsyncGenerator<(JsonLine & { source: string })[]> {
  for await (const lines of inBatches(file, readCommands(file.name, file.chunks())))
    yield lines.map((line) =>
      Object.assign(line, { source: `${file.name} line ${line.line}${line.item ? ` item ${line.item}` : ''}` }),
    );
}

async function run(paths: string[], command: Command): Promise<void> {
  const files = paths.map(inputFile);
  const totalBytes = files.some(({ size }) => size === 0) ? 0 : files.reduce((bytes, { size }) => bytes + size, 0);
  const counts = { accepted: 0, duplicate: 0, refused: 0 };
  const summary = (): string =>
    Object.entries(counts)
      .map(([status, count]) => `${count.toLocaleString('en-US')} ${status}`)
      .join(', ');
  const bar = new ProgressBar('Applying');

  await withLedger(command, async (ledger, { out, sender }) => {
    for (const file of files) {
      const answered = (file.size > 0 ? inTimeOrder : asTheyCome)(submissionsIn(file), {
        submissionOf: (submission) => submission,
        apply: (submissions) => ledger.apply(submissions, { sender }),
        onSorted: (done, total) => bar.update(done, total, 'oldest first'),
      });
      for await (const batch of answered) {
        const printed: string[] = [];
        for (const [{ line, source }, result] of batch) {
          counts[result.status]++;
          if (result.status === 'refused')
            printed.push(
              out.json
                ? JSON.stringify({ ...result, message: `${source}: ${result.message}`, line })
                : refusalLine(source, result),
            );
          else if (out.json) printed.push(JSON.stringify(result));
          else if (result.warnings)
            printed.push(...warningLines(result).map((text) => printable(`${source}: ${result.id} ${text}`)));
        }
        if (printed.length > 0 && process.stdout.isTTY) bar.stop();
        await out.lines(printed);
        bar.update(
          files.reduce((bytes, { bytesRead }) => bytes + bytesRead, 0),
          totalBytes,
          summary(),
        );
      }
    }
    bar.stop();
    if (!out.json) await out.lines([summary()]);
    if (counts.refused > 0) fail();
  }).finally(() => bar.stop());
}

function refusalLine(source: string, { id, code, message }: Result): string {
  return printable(`${source}: ${id === null ? '' : `${id} `}refused (${code}): ${message}`);
}
