/** Mistakes in the URL, against the EventStoreDB STAND-IN with and without TLS. */
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { LedgerError } from '../../../infra/errors';
import { openEventStoreLog } from '../../../infra/eventstore/log';
import { parseEventStoreUrl } from '../../../infra/eventstore/url';
import { NO_STREAM } from '../../../infra/log/event-log';
import { append, drain, valuesOf } from '../../contract/events';
import { airledger } from '../../support/cli';
import { makeCertificate } from '../../support/eventstore/certificates';
import { StandIn } from '../../support/eventstore/stand-in';
import { tempFolder } from '../../support/ledger';
import { hasTool } from '../../support/tools';

const USER = 'ledger:s3cret@';

/** The deadline outlasts the test, so only what is named without retries passes. */
async function refusal(url: string) {
  const error = await openEventStoreLog(`${url}&requestDeadline=600000`).then(
    (log) => log.close().then(() => new Error('It did not fail.')),
    (caught) => caught,
  );
  expect(error.constructor).toBe(LedgerError);
  expect(inspect(error)).not.toContain('s3cret');
  return error.message;
}

let plain: StandIn;
beforeAll(async () => void (plain = await StandIn.start(3)));
afterAll(() => plain.close());

test.each(['Ledger', 'LEDGER', 'leger', 'legder', 'ledgre', 'ledgers', 'ledger_name', 'amp;ledger', '%20ledger'])(
  '%s=north is refused, with the ledger that it has been using',
  async (name) =>
    expect(await refusal(`${plain.url}&${name}=north`)).toMatch(/it is spelt "ledger"\. .* in the ledger "airledger"/),
);

test.each([
  ['ledger:1/s3cret@', 'tls=false', 'Percent-encode'],
  ['ledger:s3cret%@', 'tls=false', '%25'],
  ['s3cret@', 'tls=false', 'cannot be read'],
  [USER, 'tls=false&nodePreference=best', 'expected leader'],
  [USER, 'tls=no', 'expected true or false'],
  [USER, 'tls=false&ledger=a.b', '"ledger" must be'],
  [
    USER,
    'tls=false&ledger=north&ledger=south',
    'given twice. Whatever was written with this URL is in the ledger "north"',
  ],
  [USER, 'tls=false&requestDeadline=8s', '"requestDeadline" must be a number of milliseconds'],
  [USER, 'tls=false&defaultDeadline=0', '"defaultDeadline" must be'],
  [USER, 'tlsCAFile=absent.pem', '"tlsCAFile" cannot be read: ENOENT'],
  [USER, 'tlsCAFile=package.json', '"tlsCAFile" is not in PEM format'],
  [USER, 'userCertFile=user.pem', 'give both'],
  [USER, 'tls=true', 'does not speak TLS: add tls=false'],
])('%s with %s is named', async (user, options, message) => {
  for (const hosts of [plain.hosts, plain.hosts[0]])
    expect(await refusal(`kurrentdb://${user}${hosts}?${options}`)).toContain(message);
});

test('with tls=false the password is not sent, and a denial says so', async () => {
  plain.faults.read.push({ fail: 'UNAUTHENTICATED' });
  expect(await refusal(plain.url.replace('//', `//${USER}`))).toMatch(/denied access.*password is not sent/);
  expect(plain.authorization).toBeUndefined();
});

test.each([
  ['host?tlsVerifyCert=false', ['tlsVerifyCert=false has no effect']],
  [`${USER}host?tls=false`, ['password are not sent']],
  ['host?colour=red', ['"colour" is not an option']],
  [`${USER}host?TLS=true&tlsVerifyCert=true&keep_alive_interval=20000&ledger=north`, []],
])('esdb://%s gives the warnings %j', (rest, warnings) =>
  expect(parseEventStoreUrl(`esdb://${rest}`).warnings).toEqual(warnings.map((text) => expect.stringContaining(text))),
);

(hasTool('openssl') ? describe : describe.skip)('on nodes with TLS', () => {
  const folder = mkdtempSync(join(tmpdir(), 'airledger-test-'));
  let secure: StandIn, misnamed: StandIn;
  beforeAll(async () => {
    mkdirSync(join(folder, 'other'));
    secure = await StandIn.start(3, makeCertificate(folder));
    misnamed = await StandIn.start(1, makeCertificate(join(folder, 'other'), 'DNS:node1.example'));
  });
  afterAll(() => [secure.close(), misnamed.close(), rmSync(folder, { recursive: true })]);

  test('the right CA works, and the password is sent', async () => {
    const log = await openEventStoreLog(`${secure.url.replace('//', `//${USER}`)}&ledger=tls`);
    await log.append([append('a', NO_STREAM, 'x')]);
    expect(valuesOf(await drain(log))).toEqual(['x']);
    expect(secure.authorization).toBe(`Basic ${btoa('ledger:s3cret')}`);
    await log.close();
  });

  test.each([
    ['no CA', 'tls=true', /unknown CA .*add tlsCAFile/],
    ['no CA and tlsVerifyCert=false', 'tlsVerifyCert=false', /unknown CA .*add tlsCAFile/],
    ['the wrong CA', `tlsCAFile=${folder}/other/ca.pem`, /the CA in tlsCAFile did not sign/],
    ['tls=false', 'tls=false', /speaks TLS: take tls=false out/],
    [
      "a key that is not the certificate's",
      `userCertFile=${folder}/node.pem&userKeyFile=${folder}/ca.key`,
      /not a certificate and its key/,
    ],
  ])('%s is named', async (_, options, message) => {
    for (const hosts of [secure.hosts, secure.hosts[0]])
      expect(await refusal(`esdb://${USER}${hosts}?${options}`)).toMatch(message);
  });

  test('a certificate for another name is named', async () =>
    expect(await refusal(misnamed.url)).toContain('for other names (DNS:node1.example)'));

  test('nodes that are named by address put no warning on standard error', async () => {
    const env = { AIRLEDGER_DB: secure.url, AIRLEDGER_READ_DB: tempFolder() };
    expect(await airledger(['verify', '--json'], { env })).toMatchObject({ status: 0, stderr: '' });
  });
});
