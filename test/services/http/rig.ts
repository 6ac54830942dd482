/** A real server on a loopback port, over a real ledger whose wall clock the test sets, with a key for each role. */
import { importer } from '../../../services/import/importer';
import { createKey } from '../../../services/core/access/keys';
import { ROUTES } from '../../../services/http/routes';
import { problem } from '../../../services/http/schemas/common';
import { type ServerSettings, startServer } from '../../../services/http/server';
import { command, instant, testLedger } from '../../support/ledger';

export const routes = Object.values(ROUTES).flat();

const routeOf = (method: string, path: string) =>
  routes.find(
    (route) =>
      route.method === method && new RegExp(`^${route.url.replace(/:\w+/g, '[^/]+')}$`).test(path.split('?')[0]),
  );

/** Every JSON answer is held to the schema that the OpenAPI document gives for it, with no field left undescribed. */
export function clientOf(url: string, token?: string) {
  async function request(method: string, path: string, sent?: unknown, headers: Record<string, string> = {}) {
    const isRaw = sent === undefined || typeof sent === 'string' || Buffer.isBuffer(sent);
    const response = await fetch(url + path, {
      method,
      body: isRaw ? sent : JSON.stringify(sent),
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(sent !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
    const text = await response.text();
    const type = response.headers.get('content-type') ?? '';
    const body = type.includes('json') ? JSON.parse(text) : undefined;
    if (!response.ok) expect(type).toContain('application/problem+json');
    const schema = response.ok ? routeOf(method, path)?.response : problem;
    if (body && schema) expect(schema.parse(body)).toEqual(body);
    return { status: response.status, headers: response.headers, body, text };
  }

  async function read(path: string) {
    const { status, body, text } = await request('GET', path);
    if (status !== 200) throw new Error(`${path} gave ${text}`);
    return body;
  }

  return {
    token,
    request,
    read,
    get: (path: string) => request('GET', path),
    post: (path: string, body: unknown) => request('POST', path, body),
    send: (body: unknown) => request('POST', '/v1/commands', body),
    /** Every item of a list, by following its cursors. */
    async list(path: string, limit = 100) {
      const items = [];
      for (let cursor = ''; ;) {
        const page = await read(`${path}${path.includes('?') ? '&' : '?'}limit=${limit}${cursor}`);
        expect(page.items.length).toBeLessThanOrEqual(limit);
        items.push(...page.items);
        if (page.next === null) return items;
        cursor = `&cursor=${page.next}`;
      }
    },
  };
}

export type Client = ReturnType<typeof clientOf>;

export async function testServer({
  today = '2006-07-10',
  db,
  ...settings
}: ServerSettings & { today?: string; db?: string } = {}) {
  let now = Date.parse(instant(today));
  const books = await testLedger({ now: () => now, db, pinKey: 'a key for the tests, long enough to be one' });
  const { ledger } = books;
  await books.send(
    ['dp-1', 'dp-2'].map((distributor) => ({
      id: 'new',
      type: 'register-distributor',
      at: instant('2006-01-01'),
      distributor,
      name: distributor,
    })),
  );
  const server = await startServer(ledger, { port: 0, clock: false, importer, ...settings });
  const closeLedger = ledger.close.bind(ledger);
  ledger.close = () => server.close().then(closeLedger);
  const as = async (role: any, distributor?: string) =>
    clientOf(server.url, ((await createKey(ledger, { role, distributor }, 'test')) as any).token);
  return {
    ...books,
    server,
    url: server.url,
    as,
    nobody: clientOf(server.url),
    operator: await as('operator'),
    producer: await as('producer'),
    auditor: await as('auditor'),
    distributor: await as('distributor', 'dp-1'),
    setNow: (time: string) => void (now = Date.parse(instant(time))),
  };
}

export const opened = (account: string, plan = 'bgan-prepay-4m', distributor = 'dp-1', more = {}) =>
  command('open-account', '2006-06-01', { account, plan, distributor, ...more });

/** A commitment account whose first period ends with September 2006. */
export const active = (account: string, initialBalance = '200', distributor = 'dp-1') => [
  opened(account, 'bgan-prepay-4m', distributor),
  command('activate', '2006-06-01', { account, initialBalance }),
];

export const pins = (secrets: string[], distributor = 'dp-1') =>
  command('register-pins', '2006-06-01', { distributor, amount: '200', currency: 'USD', pins: secrets });

export const voice = { service: 'voice', destination: 'fixed' };

export const call = (account: string, at: string | undefined, seconds = 60, more = {}) =>
  command('rate-usage', at, { account, ...voice, seconds, ...more });

export const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

export function counted(values: unknown[]) {
  const counts: Record<string, number> = {};
  for (const value of values) counts[String(value)] = (counts[String(value)] ?? 0) + 1;
  return counts;
}

export async function until<T>(probe: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline;) {
    const value = await probe();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`never came true: ${probe}`);
}

/** An open feed, whose messages gather in `messages`. */
export async function feedOf(url: string, { token }: Client, query = '', headers = {}) {
  const stopping = new AbortController();
  const response = await fetch(`${url}/v1/events/live${query}`, {
    headers: { authorization: `Bearer ${token}`, ...headers },
    signal: stopping.signal,
  });
  const feed = {
    status: response.status,
    firstId: '',
    messages: [] as { id: string; event: any }[],
    close: () => stopping.abort(),
  };
  const reading = async () => {
    let text = '';
    for await (const piece of response.body!.pipeThrough(new TextDecoderStream())) {
      const blocks = (text + piece).split('\n\n');
      text = blocks.pop()!;
      for (const block of blocks) {
        const [id, data] = [/^id: (.*)$/m, /^data: (.*)$/m].map((field) => field.exec(block)?.[1]);
        if (data) feed.messages.push({ id: id!, event: JSON.parse(data) });
        else feed.firstId ||= id!;
      }
    }
  };
  const ended = reading().catch(() => undefined);
  if (response.ok) await until(() => feed.firstId);
  return { ...feed, ended };
}
