import type { FastifyInstance } from 'fastify';
import { within } from '../../infra/within';
import { readCheckpoint } from '../../projections/checkpoint';
import { READ_MODELS_BEHIND } from './deadlines';
import { LIMITS } from './limits';
import { Problem } from './problems';
import type { Service } from './service';

const described = (summary: string): object => ({ schema: { summary, tags: ['Service'], security: [] } });

const UNREACHABLE = 'the store cannot be reached';

export function addProbes(app: FastifyInstance, service: Service, problem: () => string | undefined): void {
  const { ledger, readModels, logger } = service;

  async function problemWithStore(): Promise<string | undefined> {
    // A probe starts a wait of its own, so a later one finds a stall even when nobody is reading.
    readModels.ledger.current().catch(() => undefined);
    if (readModels.isBehind) return READ_MODELS_BEHIND;
    try {
      return void (await Promise.all([ledger.log.lastPosition(), readCheckpoint(ledger.readDb)]));
    } catch (error) {
      logger.error({ err: error }, UNREACHABLE);
      return UNREACHABLE;
    }
  }

  const health = (): object => ({ status: 'ok' });
  const readiness = async (): Promise<object> => {
    const trouble = problem() ?? (await within(LIMITS.probeSeconds * 1000, problemWithStore(), () => UNREACHABLE));
    if (trouble !== undefined) throw new Problem(503, 'not-ready', trouble, { retryAfter: 2 });
    return { status: 'ready' };
  };
  app.get('/healthz', described('Whether the process is alive'), health);
  app.get('/readyz', described('Whether it can take commands and answer reads: 503 if not'), readiness);
  // A probe that was set up with a slash must not get the dashboard, which is always there.
  app.get('/healthz/', { schema: { hide: true } }, health);
  app.get('/readyz/', { schema: { hide: true } }, readiness);
}
