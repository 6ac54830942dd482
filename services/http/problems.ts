/** Errors as RFC 9457 problems. Each has a `code` that programs can rely on. */
import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import type { Refusal, RefusalCode } from '../../domain/refusal';

const STATUS_OF: Partial<Record<RefusalCode, number>> = {
  'invalid-command': 400,
  forbidden: 403,
  'unknown-account': 404,
  'unknown-distributor': 404,
  'unknown-plan': 404,
  'unknown-sim': 404,
  'id-conflict': 409,
  'account-exists': 409,
  'distributor-exists': 409,
  'already-issued': 409,
  'already-reversed': 409,
  'pin-exists': 409,
  'pin-used': 409,
  'resource-exists': 409,
  'sim-in-use': 409,
  'wrong-status': 409,
  'rate-limited': 429,
};

export class Problem extends Error {
  override name = 'Problem';

  /** `retryAfter` among `more` is in seconds, and is also sent as a header. */
  constructor(
    readonly status: number,
    readonly code: string,
    detail: string,
    readonly more: { retryAfter?: number } & Record<string, unknown> = {},
  ) {
    super(detail);
  }

  static of({ code, message }: Refusal, more?: Problem['more']): Problem {
    return new Problem(STATUS_OF[code] ?? 422, code, message, more);
  }
}

export const invalidRequest = (detail: string): Problem => new Problem(400, 'invalid-request', detail);
export const notFound = (detail: string): Problem => new Problem(404, 'not-found', detail);

export const problemText = ({ status, code, message, more }: Problem): string =>
  JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], ...more, status, detail: message, code, message });

export function sendProblem(reply: FastifyReply, problem: Problem): FastifyReply {
  const { status, more } = problem;
  if (more.retryAfter !== undefined) reply.header('retry-after', more.retryAfter);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  return reply
    .code(status)
    .removeHeader('content-disposition')
    .type('application/problem+json')
    .send(problemText(problem));
}
