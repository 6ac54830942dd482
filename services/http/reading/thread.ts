/** The reading thread. It has connections of its own, and writes nothing. Each task comes with a port to answer on. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Mutex } from '../../../infra/mutex';
import { type StoreAddress, openStore } from '../../../infra/store';
import { Ledger } from '../../core/ledger/ledger';
import { type Job, type Piece, piecesOf } from './pieces';

let now = 0;
let opening: Promise<Ledger> | undefined;
const working = new Set<Promise<unknown>>();

/** Each piece that is being worked on takes connections to the store, so only so many are at a time. */
const lanes = [new Mutex(), new Mutex()].map((mutex) => ({ mutex, waiting: 0 }));

function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const lane = lanes.reduce((shortest, other) => (other.waiting < shortest.waiting ? other : shortest));
  lane.waiting++;
  return lane.mutex.run(work).finally(() => lane.waiting--);
}

async function open(): Promise<Ledger> {
  try {
    return Ledger.forReading(await openStore(workerData as StoreAddress), () => now);
  } catch (error) {
    opening = undefined;
    throw error;
  }
}

/** Each message asks for one more piece, so a slow download holds nothing in memory. Closing the port ends the task. */
async function answer(job: Job, port: MessagePort): Promise<void> {
  const pieces = (async function* () {
    yield* piecesOf(await (opening ??= open()), job);
  })();
  const reply = (piece: Piece): void => port.postMessage(piece);
  port.on('message', () => {
    inTurn(() => pieces.next())
      .then(reply)
      .catch(({ name, message, stack }: Error) => reply({ error: { name, message, stack } }));
  });
  await new Promise((resolve) => port.once('close', resolve));
  await pieces.return(undefined).catch(() => undefined);
}

async function close(): Promise<void> {
  await Promise.all(working);
  await opening?.then((ledger) => ledger.close()).catch(() => undefined);
  process.exit();
}

parentPort?.on('message', (message: { job: Job; port: MessagePort; now: number } | 'close') => {
  if (message === 'close') return void close();
  now = message.now;
  const work = answer(message.job, message.port).finally(() => working.delete(work));
  working.add(work);
});
