/** The built command line and real servers, on each kind of store that several processes share. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { CLI, airledger, jsonLines } from '../../support/cli';
import { tempFolder } from '../../support/ledger';
import { type Postgres, startPostgres } from '../../support/postgres';
import { adjust, call, distributor, on, prepaid } from '../core/alerts/support';
import { until } from '../http/rig';
import { useReceivers, verified } from './receiver';

const receiving = useReceivers();
const servers: ChildProcess[] = [];
let postgres: Postgres | undefined;

async function kill(server: ChildProcess) {
  if (server.exitCode === null && server.signalCode === null && server.kill('SIGKILL')) await once(server, 'exit');
}

afterEach(() => Promise.all(servers.splice(0).map(kill)));
afterAll(() => postgres?.close());

function commandLine(db: string) {
  const env = { AIRLEDGER_DB: db, AIRLEDGER_PIN_KEY: 'a key for the tests, long enough to be one' };
  return {
    run: (line: string) => airledger(line.split(' '), { env }),
    apply: (...commands: object[]) => airledger(['apply', '-'], { env, input: jsonLines(commands.flat()) }),
    serve() {
      servers.push(
        spawn(process.execPath, [CLI, 'serve', '--port', '0'], { env: { ...process.env, ...env }, stdio: 'ignore' }),
      );
      return servers.at(-1)!;
    },
  };
}

test.each<[string, () => Promise<string>]>([
  ['the embedded store', async () => tempFolder()],
  ['PostgreSQL', async () => (postgres = await startPostgres()).createDatabase()],
])(
  'on %s, every alert arrives in order and verifies, though the server is killed in the middle of sending',
  async (_name, store) => {
    const [{ run, apply, serve }, receiver] = [commandLine(await store()), await receiving()];
    const [{ secret, webhook }] = (await run(`webhooks add ${receiver.url} --allow-private --json`)).json();
    await apply(distributor('dp-1'), prepaid('ship', '1'), call('ship', 60), on('ship', 'suspend'));

    // The first attempt fails, the second is taken, and the next alert is still in the air when the server dies.
    const answers = [500, 200, undefined];
    receiver.answer = () => (answers.length > 0 ? answers.shift() : 200);
    const first = serve();
    await until(() => receiver.received.length === 3);
    await kill(first);
    await apply(adjust('ship', '5'), on('ship', 'resume'));
    serve();
    await until(() => receiver.received.length === 6);

    const alerts = (await run('alerts --json')).json();
    expect(alerts.map(({ kind }) => kind)).toEqual([
      'balance-empty',
      'service-barred',
      'balance-restored',
      'service-restored',
    ]);
    expect(receiver.received.map((got) => verified(secret, got).data)).toEqual(
      [0, 0, 1, 1, 2, 3].map((index) => alerts[index]),
    );
    const log = (await run(`webhooks deliveries ${webhook} --json`)).json();
    expect(log.map(({ status, attempts }) => `${status} ${attempts.length}`)).toEqual([
      'delivered 2',
      ...Array(3).fill('delivered 1'),
    ]);
    expect((await run('export events')).stdout).not.toContain(secret.slice(6));
  },
  240_000,
);

test('with no server: a dry run adds nothing, a private address is refused, and `deliver` sends what is due', async () => {
  const [{ run, apply }, receiver] = [commandLine(tempFolder()), await receiving()];
  expect(await run(`webhooks add ${receiver.url}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--allow-private'),
  });
  expect(await run(`webhooks add ${receiver.url} --allow-private --dry-run`)).toMatchObject({
    status: 0,
    stdout: expect.not.stringContaining('whsec_'),
  });
  await run(`webhooks add ${receiver.url} --allow-private --kinds balance-low`);
  await apply(distributor('dp-1'), prepaid('ship', '30'), on('ship', 'suspend'));
  expect((await run('alerts set --distributor dp-1 --balance-below 50,10 --days-before none')).status).toBe(0);
  expect((await run('webhooks deliver')).stdout).toBe('1 delivered, 0 failed\n');
  expect(receiver.take()).toEqual(['ship balance-low']);
}, 120_000);
