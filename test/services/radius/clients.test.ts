import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Clients } from '../../../services/radius/clients';

const parse = (text: string) => Clients.parse(text, 'clients.yaml', { SHIP_SECRET: 'from-the-environment', EMPTY: '' });
const one = (...lines: string[]) => ['clients:', '  - name: ship', ...lines.map((line) => `    ${line}`)].join('\n');
const AT = 'address: 192.0.2.7';

test('the narrowest range that has an address is its client', () => {
  const clients = parse(`
clients:
  - { name: fleet, address: 192.0.2.0/24, secret: 0123 }
  - { name: ship, address: 192.0.2.7, secretEnv: SHIP_SECRET, interimSeconds: 600 }
  - { name: six, address: '2001:db8::/32', secret: 'true', disconnectPort: none }`);
  const found = ['192.0.2.8', '192.0.2.7', '2001:db8::1', '192.0.3.7'].map((address) => clients.at(address));
  expect(
    found.map((client) => client && [client.name, String(client.secret), client.disconnectPort, client.holdSeconds]),
  ).toEqual([
    ['fleet', '0123', 3799, 900],
    ['ship', 'from-the-environment', 3799, 1800],
    ['six', 'true', undefined, 900],
    null,
  ]);
});

test("the manual's example is a valid file", () => {
  const [, example] = /```yaml\n(.*?)```/s.exec(readFileSync(join(__dirname, '../../../docs/radius.md'), 'utf8'))!;
  expect(parse(example).all.map(({ vendor }) => vendor)).toContain('mikrotik');
});

test.each([
  ['', 'line 1: "clients" is missing'],
  ['clients: []', 'must list at least one client'],
  [one(AT), 'line 2: "clients[0]" must have either "secret" or "secretEnv"'],
  [one(AT, 'secretEnv: EMPTY'), 'names a variable which is not set'],
  [one(AT, 'secretEnv: hunter2'), 'names a variable which is not set'],
  [one(AT, 'secret: ${SHIP_SECRET}'), 'name a variable with "secretEnv"'],
  [one('address: 192.0.2.0/33', 'secret: hunter2'), 'line 3: "clients[0].address" must be like 192.0.2.7'],
  [one(AT, 'secret: hunter2', 'vendor: cisco'), 'line 5: "clients[0].vendor" must be one of "mikrotik", "chilli"'],
  [one(AT, 'secret: hunter2', 'interimSeconds: 5'), 'must be at least 60'],
  [one(AT, 'secret: hunter2', 'disconnectPort: 0'), 'must be a port, or none'],
  [one(AT, 'secert: hunter2'), 'line 4: "clients[0]" has no field "secert"'],
  [
    `${one(AT, 'secret: hunter2')}\n  - { name: twin, ${AT}, secret: x }`,
    'line 5: "clients[1]" has the address of the earlier client "ship"',
  ],
  [one(AT, '  secret:hunter2'), 'line 3'],
  ['clients: [{ name: a, address: 192.0.2.7, secret:hunter2 }]', 'has an unknown field'],
  ...['*hunter2', '|hunter2', '!hunter2 x', '"hunter2', '@hunter2'].map((secret) => [
    one(AT, `secret: ${secret}`),
    'line 4: this is not valid YAML',
  ]),
])('a mistake is named, and no secret is: %#', (text, message) => {
  expect(() => parse(text)).toThrow(message);
  expect(() => parse(text)).not.toThrow('hunter2');
});
