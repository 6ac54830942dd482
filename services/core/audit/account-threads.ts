/**
 * Decides accounts afresh on the other cores, while this one goes through the log. The threads only save time: an account on
 * which they reach no verdict, for whatever reason, is checked again by the caller, who then meets the same fault and reports it.
 */
import { on } from 'node:events';
import { type MessagePort, Worker, isMainThread, parentPort, workerData } from 'node:worker_threads';
import { decodeEvent, isOf } from '../../../domain/events/codec';
import { streamName } from '../../../domain/events/streams';
import { LedgerFacts } from '../../../domain/ledger-facts';
import { pagesOfStream } from '../../../infra/log/reading';
import { openLog } from '../../../infra/store';
import { type AccountTask, type Verdict, withAccountChecks } from './checks/account';
import { Verdicts } from './checks/accounts';

interface Setup {
  /** The log's address. */
  accountsOf: string;
  through: number;
  /** Where the thread keeps its temporary files. The caller removes it, since a thread that is stopped cannot. */
  folder: string;
}

export class AccountThreads {
  readonly verdicts = new Verdicts();
  private readonly workers: Worker[];
  private readonly ended: Promise<unknown>;
  private turn = 0;
  /** How many events the verdicts speak of. */
  events = 0;

  constructor(count: number, setup: Setup) {
    this.workers = Array.from({ length: count }, () => new Worker(__filename, { workerData: setup }));
    this.ended = Promise.all(this.workers.map((worker) => new Promise((resolve) => worker.once('exit', resolve))));
    for (const worker of this.workers) {
      worker.on('error', () => undefined);
      worker.on('message', (verdict: Verdict) => {
        this.verdicts.add(verdict);
        this.events += verdict.events;
      });
    }
  }

  add(tasks: readonly AccountTask[]): void {
    for (const task of tasks) this.workers[this.turn++ % this.workers.length]?.postMessage(task);
  }

  /** Resolves once they have done every task. */
  async finish(): Promise<void> {
    for (const worker of this.workers) worker.postMessage(null);
    await this.ended;
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}

async function serve(port: MessagePort, { accountsOf, through, folder }: Setup): Promise<void> {
  const tasks = on(port, 'message') as AsyncIterable<[AccountTask | null]>;
  const [log, facts] = [await openLog(accountsOf), new LedgerFacts()];
  for await (const page of pagesOfStream(log, streamName('ledger', 'main'))) {
    for (const event of page.filter(({ position }) => position <= through).map(decodeEvent))
      if (isOf(event, 'ledger')) facts.fold(event);
  }
  await withAccountChecks({ log, through, facts, folder }, async (check) => {
    for await (const [task] of tasks) {
      if (!task) return;
      const verdict = await check(task).catch(() => undefined);
      if (verdict) port.postMessage(verdict);
    }
  }).finally(() => log.close());
}

const setup = isMainThread ? undefined : (workerData as Setup | undefined);
if (setup?.accountsOf && parentPort) void serve(parentPort, setup).finally(() => process.exit());
