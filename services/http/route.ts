/** A route is declared once: who may call it, its schemas, which validate and describe it, and its answer. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { ROLES, type Role } from '../../domain/commands/declare';
import type { Caller } from '../core/access/keyring';
import { refuseBeyondHorizon } from './deadlines';
import { LIMITS } from './limits';
import type { Service } from './service';
import { problem } from './schemas/common';

declare module 'fastify' {
  interface FastifyRequest {
    caller: Caller | undefined;
  }
  interface FastifyContextConfig {
    roles?: readonly Role[];
  }
}

export const EVERYONE = ROLES;
export const READERS = ['operator', 'auditor', 'distributor'] as const;
export const STAFF = ['operator', 'auditor'] as const;
export const OPERATORS = ['operator'] as const;

export interface Call<P = unknown, Q = unknown, B = unknown> extends Service {
  params: P;
  query: Q;
  body: B;
  caller: Caller;
  request: FastifyRequest;
  reply: FastifyReply;
}

interface Declaration<P, Q, B, R> {
  roles: readonly Role[];
  summary: string;
  description?: string;
  params?: z.ZodType<P>;
  query?: z.ZodType<Q>;
  body?: z.ZodType<B>;
  /** The handler reads the body by itself, which `body` then only describes: as JSON text, or as bytes. */
  takes?: 'text' | 'file';
  status?: number;
  response?: z.ZodType<R>;
  /** The media types that it answers with, beside or instead of JSON. */
  produces?: readonly string[];
  handle(call: Call<P, Q, B>): Promise<NoInfer<R> | FastifyReply>;
}

export interface Route extends Declaration<unknown, unknown, unknown, unknown> {
  method: string;
  url: string;
}

/** `line` is like `GET /v1/accounts/:account`. */
export function route<P, Q, B, R>(line: string, declaration: Declaration<P, Q, B, R>): Route {
  const [method, url] = line.split(' ') as [string, string];
  return { method, url, ...declaration };
}

const NO_QUERY = z.strictObject({});
const FILE = z.string().meta({ format: 'binary' });

function operationIdOf({ method, url }: Route): string {
  const words = url.replace('/v1', '').replaceAll(':', 'by-').split(/[/-]/);
  return method.toLowerCase() + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
}

export function addRoute(app: FastifyInstance, service: Service, tag: string, declared: Route): void {
  const { method, url, roles, summary, description, params, query, body, takes, response, status = 200 } = declared;
  const content = Object.fromEntries([
    ...(response ? [['application/json', { schema: response }]] : []),
    ...(declared.produces ?? []).map((type) => [type, { schema: FILE }]),
  ]) as object;
  app.route({
    method,
    url,
    config: { roles },
    exposeHeadRoute: false,
    bodyLimit: takes === 'file' ? LIMITS.uploadBytes : LIMITS.bodyBytes,
    schema: {
      operationId: operationIdOf(declared),
      tags: [tag],
      summary,
      description: `${description ? `${description}\n\n` : ''}Roles: ${roles.join(', ')}.`,
      querystring: query ?? NO_QUERY,
      ...(params && { params }),
      ...(body && { body }),
      ...(takes === 'file' && { body: FILE, consumes: ['application/octet-stream'] }),
      response: {
        [status]: { description: summary, content },
        default: { description: 'A problem', content: { 'application/problem+json': { schema: problem } } },
      },
    },
    // Copying the service's fields into each call would cost as much as reading a command's JSON.
    handler: (request, reply) => {
      const call = Object.create(service) as Call;
      call.params = request.params;
      call.query = request.query;
      call.body = request.body;
      call.caller = request.caller as Caller;
      call.request = request;
      call.reply = reply.code(status);
      if (url !== '/v1/commands') {
        refuseBeyondHorizon(url, { ...(call.params as object), ...(call.query as object) }, service.ledger.now());
        call.reader = service.reader.for(call.caller.key, reply.raw);
      }
      if (method === 'GET') call.ledger = service.readModels.ledger;
      return declared.handle(call);
    },
  });
}
