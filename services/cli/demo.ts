import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { SPARE_PINS } from '../demo/cast';
import { STORY, STORY_ACCOUNT } from '../demo/story';
import { wholeNumber } from './options';
import { Ledger } from '../core/ledger/ledger';
import { getAccount } from '../core/reports/accounts';
import { listWriteOffs } from '../core/reports/write-offs';
import { contextOf, withExamples } from './context';
import type { Output } from './output';
import { ProgressBar } from './progress';
import { WRITE_OFF_COLUMNS } from './tables';

interface DemoOptions {
  serve: boolean;
  port?: number;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const PROGRESS_LINE_MS = 3_000;

export function addDemo(program: Command): void {
  const demo = program
    .command('demo')
    .summary('see a worked example, then a dashboard full of invented accounts')
    .description(
      'Run a worked example, fill a ledger with two years of invented accounts, and serve its dashboard until Ctrl-C. ' +
        'The ledger is in a new temporary folder: --db and AIRLEDGER_DB are never used.',
    )
    .option('--no-serve', 'fill the ledger, keep it and exit')
    .addOption(
      new Option('--port <port>', 'the port (default: 8080, or any free one)').argParser(wholeNumber(0, 65_535)),
    )
    .action((options: DemoOptions, command: Command) => runDemo(options, contextOf(command).out));
  withExamples(demo, 'demo', 'demo --no-serve');
}

async function runDemo({ serve, port }: DemoOptions, out: Output): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'airledger-demo-'));
  const signalled = new Promise((stop) => serve && SIGNALS.forEach((signal) => process.once(signal, stop)));
  let isKept = false;
  try {
    await tellStory(join(folder, 'story'), out);
    await fill(folder, out);
    if (serve) return await show(folder, port, signalled, out);
    isKept = true;
    await out.lines(
      out.json ? [JSON.stringify({ db: folder })] : ['', `It is kept. Try: airledger accounts --db ${folder}`],
    );
  } finally {
    if (!isKept) rmSync(folder, { recursive: true, force: true });
  }
}

/** In a ledger of its own, since its dates are twenty years before the rest. */
async function tellStory(folder: string, out: Output): Promise<void> {
  const ledger = await Ledger.open({ db: folder });
  try {
    for (const { title, commands } of STORY) {
      await ledger.apply(
        commands.map((input) => ({ input })),
        { sender: 'demo' },
      );
      if (!out.json) await out.lines([title]);
      await out.table(listWriteOffs(ledger, { account: STORY_ACCOUNT }), WRITE_OFF_COLUMNS);
      const account = await getAccount(ledger, STORY_ACCOUNT);
      if (!out.json) await out.lines([`Balance ${account?.balance}, written off ${account?.writtenOff}.`, '']);
    }
  } finally {
    await ledger.close();
    rmSync(folder, { recursive: true });
  }
}

/** Where there is no terminal to draw a bar on, as in a log, a line now and then says how far the filling has come. */
function progressLines(): (done: number, total: number, note: string) => void {
  let saidAt = Date.now();
  return (done, total, note) => {
    if (Date.now() - saidAt < PROGRESS_LINE_MS) return;
    saidAt = Date.now();
    process.stderr.write(`  ${Math.floor((100 * done) / total)}%, ${note}\n`);
  };
}

async function fill(folder: string, out: Output): Promise<void> {
  if (!out.json) await out.lines(['Filling a demo ledger with two years of invented accounts...']);
  const { fillDemo } = await import('../demo/fill.js');
  const bar = new ProgressBar('Filling');
  const say = process.stderr.isTTY || out.json ? bar.update : progressLines();
  const { accounts, commands } = await fillDemo(folder, Date.now(), (done, total, reached) =>
    say(
      done,
      total,
      done < total ? `at ${new Date(reached).toISOString().slice(0, 10)}` : 'updating the lists and totals',
    ),
  ).finally(() => bar.stop());
  if (!out.json) await out.lines([`It holds ${accounts} accounts, from ${commands.toLocaleString('en-US')} commands.`]);
}

async function show(folder: string, port: number | undefined, signalled: Promise<unknown>, out: Output): Promise<void> {
  if (!out.json) await out.lines(['Starting the server...']);
  const { serveDemo } = await import('../demo/serve.js');
  const { close, ...links } = await serveDemo(folder, port);
  try {
    const words = [
      '',
      `  Open the dashboard   ${links.operator}`,
      `  As a distributor     ${links.distributor}`,
      '',
      `To try a top-up, use the PIN ${SPARE_PINS.pins[0]} on ${SPARE_PINS.account}.`,
      'Sessions and Alerts show what is going on now. Search Accounts for "lena-trans-801" to see a mistake put right.',
      'Ctrl-C stops the demo and deletes its ledger. For a real, empty one: airledger serve',
    ];
    await out.lines(out.json ? [JSON.stringify({ ...links, db: folder })] : words);
    await signalled;
  } finally {
    await close();
  }
}
