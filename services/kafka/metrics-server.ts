import { once } from 'node:events';
import { type Server, createServer } from 'node:http';
import type { Registry } from 'prom-client';
import { LedgerError } from '../../infra/errors';

/** `/metrics`, `/healthz` and `/readyz` for a worker that serves nothing else. */
export async function serveMetrics(
  registry: Registry,
  problem: () => string | undefined,
  { host, port }: { host: string; port: number },
): Promise<Server> {
  async function answer(path: string | undefined): Promise<[status: number, text: string]> {
    if (path === '/metrics') return [200, await registry.metrics()];
    if (path !== '/healthz' && path !== '/readyz') return [404, 'there are /metrics, /healthz and /readyz\n'];
    const trouble = path === '/readyz' ? problem() : undefined;
    return trouble ? [503, `${trouble}\n`] : [200, 'ok\n'];
  }

  const server = createServer((request, response) => {
    answer(request.url?.split('?')[0]).then(
      ([status, text]) => response.writeHead(status, { 'content-type': registry.contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  });
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new LedgerError(`cannot serve metrics on ${host}:${port} (${error.code})`);
  });
  return server;
}
