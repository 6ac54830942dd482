import type { FastifyInstance } from 'fastify';
import { readCheckpoint } from '../../projections/checkpoint';
import { Problem } from './problems';
import type { Service } from './service';

const described = (summary: string): object => ({ schema: { summary, tags: ['Service'], security: [] } });

export function addProbes(app: FastifyInstance, { ledger, logger }: Service, problem: () => string | undefined): void {
  async function problemWithStore(): Promise<string | undefined> {
    try {
      return void (await Promise.all([ledger.log.lastPosition(), readCheckpoint(ledger.readDb)]));
    } catch (error) {
      logger.error({ err: error }, 'the store cannot be reached');
      return 'the store cannot be reached';
    }
  }

  app.get('/healthz', described('Whether the process is alive'), async () => ({ status: 'ok' }));
  app.get('/readyz', described('Whether it can take commands: 503 if not'), async () => {
    const trouble = problem() ?? (await problemWithStore());
    if (trouble !== undefined) throw new Problem(503, 'not-ready', trouble, { retryAfter: 2 });
    return { status: 'ready' };
  });
}
