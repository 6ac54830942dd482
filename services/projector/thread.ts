/** A projector on a thread of its own, so that read models are written on the second core while commands are decided. */
import { type MessagePort, Worker, isMainThread, parentPort, workerData } from 'node:worker_threads';
import { LedgerError, StoreUnavailableError } from '../../infra/errors';
import { Mutex } from '../../infra/mutex';
import { type Store, type StoreAddress, openStore } from '../../infra/store';
import { Projector } from './projector';

type Reply = { name: string; message: string; stack?: string } | null;

const ERRORS: Record<string, typeof LedgerError> = { LedgerError, StoreUnavailableError };

export class ProjectorThread {
  private worker: Worker | undefined;
  private readonly turns = new Mutex();

  constructor(private readonly address: StoreAddress) {}

  catchUp(): Promise<void> {
    return this.turns.run(() => this.ask('catch-up'));
  }

  close(): Promise<void> {
    return this.turns.run(async () => {
      if (this.worker) await this.ask('close');
      await this.worker?.terminate();
      this.worker = undefined;
    });
  }

  private ask(request: 'catch-up' | 'close'): Promise<void> {
    const worker = (this.worker ??= new Worker(__filename, { workerData: { projectorOf: this.address } }));
    return new Promise<void>((resolve, reject) => {
      worker.once('message', (reply: Reply) => {
        if (reply === null) resolve();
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

function serve(port: MessagePort, address: StoreAddress): void {
  let [store, projector]: [Store?, Projector?] = [];
  const answer = async (request: string): Promise<unknown> => {
    if (request === 'close') return Promise.all([store?.log.close(), store?.readDb.close()]);
    store ??= await openStore(address);
    return (projector ??= new Projector(store.log, store.readDb)).catchUp();
  };
  port.on('message', (request: string) => {
    answer(request).then(
      () => port.postMessage(null),
      ({ name, message, stack }: Error) => port.postMessage({ name, message, stack }),
    );
  });
}

const address = isMainThread ? undefined : (workerData as { projectorOf?: StoreAddress } | undefined)?.projectorOf;
if (address && parentPort) serve(parentPort, address);
