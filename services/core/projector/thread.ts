/** A projector on a thread of its own, so that read models are written on the second core while commands are decided. */
import { getPriority, setPriority } from 'node:os';
import { type MessagePort, Worker, isMainThread, parentPort, workerData } from 'node:worker_threads';
import { LedgerError, StoreUnavailableError } from '../../../infra/errors';
import { Mutex } from '../../../infra/mutex';
import { type Store, type StoreAddress, openStore } from '../../../infra/store';
import { Projector } from './projector';

type Request = 'catch-up' | 'follow' | 'close';
/** The position reached, or what went wrong. */
type Reply = number | { name: string; message: string; stack?: string };

interface Setup {
  projectorOf: StoreAddress;
  /** 1 while the thread may follow the log. It is shared memory, since a busy thread reads no messages. */
  following: Int32Array;
}

const NICENESS = 8;
const ERRORS: Record<string, typeof LedgerError> = { LedgerError, StoreUnavailableError };

export class ProjectorThread {
  private worker: Worker | undefined;
  private readonly turns = new Mutex();
  private readonly following = new Int32Array(new SharedArrayBuffer(4));

  constructor(private readonly address: StoreAddress) {}

  catchUp(): Promise<number> {
    return this.turns.run(() => this.ask('catch-up'));
  }

  follow(): Promise<number> {
    Atomics.store(this.following, 0, 1);
    return this.turns.run(() => this.ask('follow'));
  }

  stopFollowing(): void {
    Atomics.store(this.following, 0, 0);
    Atomics.notify(this.following, 0);
  }

  close(): Promise<void> {
    return this.turns.run(async () => {
      if (this.worker) await this.ask('close');
      await this.worker?.terminate();
      this.worker = undefined;
    });
  }

  private ask(request: Request): Promise<number> {
    const setup: Setup = { projectorOf: this.address, following: this.following };
    const worker = (this.worker ??= new Worker(__filename, { workerData: setup }));
    return new Promise<number>((resolve, reject) => {
      worker.once('message', (reply: Reply) => {
        if (typeof reply === 'number') resolve(reply);
        else reject(Object.assign(new (ERRORS[reply.name] ?? Error)(reply.message), { stack: reply.stack }));
      });
      worker.once('error', (error) => {
        this.worker = undefined;
        reject(error);
      });
      worker.postMessage(request);
    }).finally(() => worker.removeAllListeners('message').removeAllListeners('error'));
  }
}

function serve(port: MessagePort, { projectorOf, following }: Setup): void {
  // A waiting gateway comes first when the cores are full. Only Linux keeps a priority for each thread.
  if (process.platform === 'linux') setPriority(Math.min(getPriority() + NICENESS, 19));
  let [store, projector]: [Store?, Projector?] = [];
  const answer = async (request: Request): Promise<number> => {
    if (request === 'close') return Promise.all([store?.log.close(), store?.readDb.close()]).then(() => 0);
    store ??= await openStore(projectorOf);
    projector ??= new Projector(store.log, store.readDb, (ms) => Atomics.wait(following, 0, 1, ms));
    return request === 'follow' ? projector.follow(() => Atomics.load(following, 0) === 1) : projector.catchUp();
  };
  port.on('message', (request: Request) => {
    answer(request).then(
      (position) => port.postMessage(position),
      ({ name, message, stack }: Error) => port.postMessage({ name, message, stack }),
    );
  });
}

const setup = isMainThread ? undefined : (workerData as Setup | undefined);
if (setup?.projectorOf && parentPort) serve(parentPort, setup);
