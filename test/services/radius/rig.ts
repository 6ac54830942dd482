/** A ledger with a clock that the test moves, RADIUS servers over it, and a router that speaks to them. */
import { setTimeout as sleep } from 'node:timers/promises';
import pino from 'pino';
import { Registry } from 'prom-client';
import { Clock } from '../../../services/core/ledger/clock';
import { listSessions } from '../../../services/core/reports/sessions';
import { listSuspense } from '../../../services/core/reports/suspense';
import { Clients } from '../../../services/radius/clients';
import { type RadiusSettings, startRadius } from '../../../services/radius/server';
import { type Fields, SECRET, disconnectPort, exchange, packet, socketAt } from './router';
import { all, command, opening, testLedger } from '../../support/ledger';

export const [SIM, POOL_SIM, PIN] = ['901112112345678', '440201234567890', '1111222233334444'];
export const PIN_KEY = 'a key for the tests, long enough to be one';
export const [START, STOP, INTERIM, ON, OFF] = [1, 2, 3, 7, 8];

/** `ship` is on bgan-prepay-12m, at 7.15 a MB, and `fleet` is a pool. */
export const accounts = (initialBalance: number | string, day: string) => [
  ...opening({ ship: 'bgan-prepay-12m', fleet: 'data-pack' }),
  command('register-pins', '2006-01-01', { distributor: 'dp-1', amount: 500, currency: 'USD', pins: [PIN] }),
  command('attach-sim', day, { account: 'ship', sim: SIM }),
  command('activate', day, { account: 'ship', initialBalance }),
  command('attach-sim', day, { account: 'fleet', sim: POOL_SIM }),
  command('buy-pack', day, { account: 'fleet', pack: 'softbank-10gb', resource: 'pack-1' }),
];

export async function until(isDone: () => unknown) {
  for (const deadline = Date.now() + 30_000; !(await isDone()); await sleep(10))
    if (Date.now() > deadline) throw new Error(`it never came true that ${isDone}`);
}

const stops: (() => Promise<unknown>)[] = [];
/** Call it after each test from within a `describe`, whose hooks run before those that close the ledgers. */
export const stopServers = () => Promise.all(stops.splice(0).map((stop) => stop()));

interface Options extends Partial<RadiusSettings> {
  balance?: number | string;
  client?: object;
  db?: string;
}

export async function rig({ balance = 1000, client = {}, db, ...settings }: Options = {}) {
  let time = Date.parse('2006-06-05T10:00:00Z');
  const now = () => time;
  const peer = await disconnectPort();
  const entry = {
    name: 'gateway',
    address: '127.0.0.0/30',
    secret: SECRET,
    network: 'softbank',
    disconnectPort: peer.port,
    ...client,
  };
  const clients = Clients.parse(JSON.stringify({ clients: [entry] }), 'clients.yaml', {});
  const logged: string[] = [];

  async function serve(place?: string) {
    const books = await testLedger({ now, db: place, pinKey: PIN_KEY });
    const registry = new Registry();
    const logger = pino({}, { write: (line) => logged.push(line) });
    const timing = { tickMs: 20, waitsMs: [100, 100, 5_000] };
    const server = await startRadius(books.ledger, {
      clients,
      host: '127.0.0.1',
      authPort: 0,
      acctPort: 0,
      registry,
      logger,
      ...timing,
      ...settings,
    });
    const clock = new Clock(books.ledger, { firesRules: true, tickMs: 20, onFired() {}, onError() {} });
    stops.push(() => Promise.all([server.stop(), clock.stop()]));
    const send = async (port: number, bytes: Buffer, from?: string) => exchange(await socketAt(from), port, bytes);
    return {
      ...books,
      server,
      /** Moves the clock a millisecond first, as a network would. */
      access: (fields: Fields = {}) => (time++, send(server.authPort, packet(1, { user: SIM, ...fields }))),
      account: async (status: number, fields: Fields = {}, from?: string) => {
        time++;
        const named = status >= ON ? {} : { user: SIM, id: 'c-1' };
        expect((await send(server.acctPort, packet(4, { status, ...named, ...fields }), from)).code).toBe(5);
      },
      async metric(name: string, label: string) {
        const { values } = await registry.getSingleMetric(`airledger_radius_${name}_total`)!.get();
        return values.find(({ labels }) => Object.values(labels).includes(label))?.value ?? 0;
      },
    };
  }

  const first = await serve(db);
  await first.given(accounts(balance, '2006-06-01'));
  return {
    ...first,
    peer,
    logged,
    /** Another server, with a ledger of its own over the same store. */
    another: () => serve(first.db),
    pass: (seconds: number) => void (time += seconds * 1000),
    /** The clock, as an Event-Timestamp. */
    stamp: () => Math.floor(time / 1000),
    sessions: () => all(listSessions(first.ledger)),
    suspense: () => all(listSuspense(first.ledger, {})),
    async funds() {
      const { balance: left, available, uncovered } = (await first.show('ship', new Date(time).toISOString())) as any;
      return { spent: (Number(balance) - left).toFixed(2), held: (left - available).toFixed(2), uncovered };
    },
  };
}

export type Rig = Awaited<ReturnType<typeof rig>>;
