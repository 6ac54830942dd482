/** A small ledger behind a real `airledger serve`, for tests that need to know every figure. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serving } from './browser';

export function useServer() {
  const db = mkdtempSync(join(tmpdir(), 'airledger-browser-'));
  let server: any;
  beforeAll(async () => (server = await serving(['serve', '--db', db, '--log-level', 'error'])));
  afterAll(async () => {
    await server?.stop();
    rmSync(db, { recursive: true });
  });

  async function call(path: string, body?: unknown, method = body ? 'POST' : 'GET'): Promise<any> {
    const headers = {
      authorization: `Bearer ${server.token}`,
      ...(body ? { 'content-type': 'application/json' } : {}),
    };
    return (await fetch(`${server.url}/v1${path}`, { method, headers, body: JSON.stringify(body) })).json();
  }
  let sent = 0;
  return {
    db,
    call,
    token: (): string => server.token,
    url: (path = '/') => `${server.url}${path}`,
    link: (path = '/', token = server.token) => `${server.url}${path}#token=${token}`,
    /** Resolves with each command's status, or its refusal's code. */
    async send(...commands: object[]): Promise<string[]> {
      const results = await call(
        '/commands',
        commands.map((command) => ({ id: `test-${++sent}`, ...command })),
      );
      return results.map(({ status, code }: any) => code ?? status);
    },
  };
}
