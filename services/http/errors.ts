/** From whatever was thrown to the problem that the caller hears. */
import type { FastifyError, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { UnreadableEventError } from '../../domain/events/codec';
import { LedgerError, StoreUnavailableError } from '../../infra/errors';
import { OverloadedError } from '../core/access/command-queue';
import { Problem, invalidRequest } from './problems';

function problemOfFramework({ code, statusCode = 500 }: FastifyError, request: FastifyRequest): Problem | undefined {
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    const megabytes = request.routeOptions.bodyLimit / 1_048_576;
    return new Problem(413, 'too-large', `the body is over ${megabytes} MB, the limit for this route`);
  }
  if (statusCode === 415) return new Problem(415, 'unsupported-media-type', 'send the body as application/json');
  if (code === 'FST_ERR_BAD_URL') return invalidRequest('the path is not correctly percent-encoded');
  return statusCode < 500 ? new Problem(statusCode, 'invalid-request', 'the request could not be read') : undefined;
}

/** The store's own words name files, hosts and streams, so only an operator hears them. */
export function problemOf(error: unknown, request: FastifyRequest, logger: Logger): Problem {
  if (error instanceof OverloadedError) return new Problem(503, 'overloaded', error.message, { retryAfter: 1 });
  const known = error instanceof Problem ? error : problemOfFramework(error as FastifyError, request);
  if (known) return known;
  logger.error({ err: error, route: request.routeOptions.url, key: request.caller?.key }, 'a request failed');
  const isExplained = error instanceof LedgerError || error instanceof UnreadableEventError;
  const cause = isExplained && request.caller?.role === 'operator' ? error.message : "the server's log says why";
  return error instanceof StoreUnavailableError
    ? new Problem(503, 'store-unavailable', `the store is unavailable, so send it again: ${cause}`, { retryAfter: 2 })
    : new Problem(500, 'internal-error', `the request failed: ${cause}`);
}
