/** The built command line against software that others wrote: FreeRADIUS's radclient, and pyrad as the router. */
import { type ChildProcess, execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { listSessions } from '../../../services/core/reports/sessions';
import { CLI, airledger } from '../../support/cli';
import { describeUnless } from '../../support/kafka';
import { all, command, tempFolder, testLedger } from '../../support/ledger';
import { PIN, POOL_SIM, SIM, accounts, until } from './rig';
import { MB, SECRET, socketAt } from './router';

const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import pyrad']).status === 0);
const missing =
  spawnSync('radclient', ['-v']).error || !python ? "install Debian's freeradius-utils and python3-pyrad" : '';

const children: ChildProcess[] = [];

function start(program: string, args: string[]) {
  const child = spawn(program, args, { env: { ...process.env, SHIP_SECRET: SECRET } });
  children.push(child);
  const running = { child, lines: [] as any[], log: '' };
  createInterface(child.stdout).on('line', (line) => running.lines.push(JSON.parse(line)));
  child.stderr.on('data', (text) => (running.log += text));
  return until(() => running.lines.length > 0 || child.exitCode !== null).then(() => {
    if (child.exitCode !== null) throw new Error(running.log);
    return running;
  });
}

/** Resolves with what radclient prints of the reply, which it does only once it has checked the signatures. */
function radclient(port: number, kind: string, attributes: object) {
  return new Promise<string>((resolve) => {
    const args = ['-x', '-r', '1', '-t', '20', `127.0.0.1:${port}`, kind, SECRET];
    const child = execFile('radclient', args, (_error, out, err) =>
      resolve(/^Received.*/ms.exec(out)?.[0] ?? out + err),
    );
    child.stdin!.end(
      Object.entries(attributes)
        .map(([name, value]) => `${name}=${value}`)
        .join(','),
    );
  });
}

async function setUp(balance: number, settings: string) {
  const books = await testLedger();
  await books.given(accounts(balance, new Date(Date.now() - 3_600_000).toISOString()));
  const file = join(tempFolder(), 'clients.yaml');
  writeFileSync(
    file,
    `clients:\n  - { name: ship, address: 127.0.0.1, secretEnv: SHIP_SECRET, network: softbank, ${settings} }`,
  );
  const flags = [
    '--db',
    books.db,
    '--radius-clients',
    file,
    '--radius-auth-port',
    '0',
    '--radius-acct-port',
    '0',
    '--json',
  ];
  async function serve(...args: string[]) {
    const running = await start(process.execPath, [CLI, ...args, ...flags]);
    const { authPort, acctPort } = running.lines[0].radius;
    return Object.assign(running, {
      status: () =>
        Promise.all([authPort, acctPort].map((port) => radclient(port, 'status', { 'Message-Authenticator': '0x00' }))),
      access: () =>
        radclient(authPort, 'auth', {
          '3GPP-IMSI': SIM,
          'User-Name': 'captain',
          'User-Password': 'x',
          'Message-Authenticator': '0x00',
        }),
      async account(status: string, attributes: object) {
        const named = {
          'Acct-Status-Type': status,
          'Acct-Session-Id': '81a00001',
          '3GPP-IMSI': SIM,
          'User-Name': 'captain',
        };
        expect(await radclient(acctPort, 'acct', { ...named, ...attributes })).toMatch(/^Received Accounting-Response/);
      },
    });
  }
  return { ...books, flags, serve };
}

const used = (megabytes: number) => ({
  'Acct-Session-Time': megabytes * 12,
  'Acct-Input-Octets': MB,
  'Acct-Output-Octets': (megabytes - 1) * MB,
});

describeUnless(missing, 'THE RADCLIENT SUITE')('radclient', () => {
  afterEach(() => Promise.all(children.splice(0).map((child) => child.kill('SIGKILL') && once(child, 'exit'))));

  test('is granted, reports, runs out, is disconnected and refused, and is accepted again after a top-up', async () => {
    const router = await start(python!, [join(__dirname, 'pyrad-router.py'), SECRET]);
    const books = await setUp(71.5, `vendor: mikrotik, disconnectPort: ${router.lines[0]}`);
    const server = await books.serve('serve', '--port', '0');
    expect(await server.status()).toEqual([
      expect.stringMatching(/^Received Access-Accept/),
      expect.stringMatching(/^Received Accounting-Response/),
    ]);

    const accept = await server.access();
    expect(accept).toMatch(/^Received Access-Accept.*\n\s*Message-Authenticator = /);
    expect(accept).toContain(`Mikrotik-Total-Limit = ${10 * MB}`);
    const named = { Class: /Class = (\w+)/.exec(accept)![1], 'Framed-IP-Address': '10.0.0.7' };
    await server.account('Start', named);
    await server.account('Interim-Update', { ...named, ...used(5), 'Message-Authenticator': '0x00' });
    expect(await books.show('ship')).toMatchObject({ balance: '35.75', available: '0.00' });
    await server.account('Interim-Update', { ...named, ...used(10) });
    await until(async () => (await all(listSessions(books.ledger)))[0].disconnect?.state === 'ack');
    expect(router.lines[1]).toEqual({
      code: 40,
      verified: true,
      'User-Name': 'captain',
      'Framed-IP-Address': '10.0.0.7',
      'Acct-Session-Id': '81a00001',
    });
    await server.account('Stop', { ...named, ...used(10) });

    expect(await server.access()).toMatch(
      /^Received Access-Reject.*\n\s*Message-Authenticator = .*\n.*Insufficient funds/,
    );
    await books.given(command('top-up', undefined, { account: 'ship', pin: PIN }));
    expect(await server.access()).toContain(`Mikrotik-Total-Limit = ${20 * MB}`);
    expect(await books.show('ship')).toMatchObject({ balance: '500.00', uncovered: '0.00' });

    const { url, token } = server.lines[0];
    const metrics = await (await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${token}` } })).text();
    expect(metrics).toContain('airledger_radius_accounting_total{status="accepted"} 4');
    server.child.kill();
    expect(await once(server.child, 'exit')).toEqual([0, null]);
    expect(server.log).not.toContain(SECRET);
  });

  test('15 MB cost 107.25 repeated, reordered and across a kill -9, and 5 GB are counted to the byte', async () => {
    const books = await setUp(500, 'disconnectPort: none');
    const first = await books.serve('radius');
    const named = { Class: /Class = (\w+)/.exec(await first.access())![1] };
    await first.account('Start', named);
    for (const megabytes of [10, 5, 10]) await first.account('Interim-Update', { ...named, ...used(megabytes) });
    first.child.kill('SIGKILL');
    await once(first.child, 'exit');

    const second = await books.serve('radius');
    await second.account('Interim-Update', { ...named, ...used(5), 'Acct-Delay-Time': 4 });
    await second.account('Stop', { ...named, ...used(15) });
    await second.account('Interim-Update', { ...named, ...used(10) });
    await second.account('Stop', { ...named, ...used(15) });
    expect(await books.show('ship')).toMatchObject({ balance: '392.75', available: '392.75' });

    await second.account('Interim-Update', {
      '3GPP-IMSI': POOL_SIM,
      'Acct-Input-Gigawords': 1,
      'Acct-Input-Octets': 2 ** 30,
      'Acct-Output-Octets': 1,
    });
    expect((await airledger(['sessions', '--db', books.db, '--json'])).json()).toMatchObject([
      { account: 'fleet', total: 5 * 2 ** 30 + 1 },
    ]);

    const taken = String((await socketAt()).address().port);
    const clash = await airledger(['radius', ...books.flags, '--radius-acct-port', taken], {
      env: { SHIP_SECRET: SECRET },
    });
    expect(clash.stderr).toContain('the port is in use: give another with --radius-acct-port');
    expect(clash.status).not.toBe(0);
  });
});
