/** From whatever was thrown to the problem that the caller hears. */
import { STATUS_CODES, maxHeaderSize } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyError, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { UnreadableEventError } from '../../domain/events/codec';
import { LedgerError, StoreUnavailableError } from '../../infra/errors';
import { OverloadedError } from '../core/access/command-queue';
import { Problem, invalidRequest, problemText } from './problems';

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

function problemOfConnection(code: string | undefined): Problem {
  if (code === 'HPE_HEADER_OVERFLOW')
    return new Problem(431, 'too-large', `the path and the headers are over ${maxHeaderSize / 1024} KB together`);
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return new Problem(408, 'request-timeout', 'the request did not arrive in time');
  return invalidRequest('the request is not HTTP');
}

/** A request that Node could not read reaches no route, and is answered on its socket. */
export function answerUnreadable({ code }: { code?: string }, socket: Socket): void {
  if (code === 'ECONNRESET' || !socket.writable) return void socket.destroy();
  const problem = problemOfConnection(code);
  const body = problemText(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
    'content-type: application/problem+json',
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
