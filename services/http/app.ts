/** The Fastify application: reading bodies, validation, keys and roles, errors, and the routes. */
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { describeIssue } from '../../domain/commands/validation-messages';
import { StoreUnavailableError } from '../../infra/errors';
import { within } from '../../infra/within';
import type { Caller, Keyring } from '../core/access/keyring';
import { readJsonBody } from './command-body';
import { answerUnreadable, problemOf } from './errors';
import { LIMITS } from './limits';
import { addPages, describeApi } from './pages';
import { addProbes } from './probes';
import { Problem, invalidRequest, sendProblem } from './problems';
import { type Route, addRoute } from './route';
import { ROUTES } from './routes';
import type { Service } from './service';

const PARTS: Record<string, string> = { querystring: 'the query', params: 'the path', body: 'the body' };
const UTF_8 = new TextDecoder('utf-8', { fatal: true });

function validate(schema: z.ZodType, part: string, sent: unknown): { value: unknown } | { error: Error } {
  const input = sent ?? {};
  const { success, data, error } = schema.safeParse(input);
  if (success) return { value: data };
  const issues = error.issues.slice(0, 3).map((issue) => describeIssue(issue, input, PARTS[part] ?? part));
  return { error: invalidRequest(issues.join('; ')) };
}

function textOf(bytes: Buffer): string {
  try {
    return UTF_8.decode(bytes);
  } catch {
    throw invalidRequest('the body is not UTF-8');
  }
}

/** Routes are grouped by how their bodies are read, since Fastify sets that for a whole scope. */
function readBodies(app: FastifyInstance, takes: Route['takes']): void {
  app.removeAllContentTypeParsers();
  if (takes === 'file')
    app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, bytes, done) => done(null, bytes));
  else {
    // `curl -d` calls its body a form. No cookie grants anything, so a foreign page gains nothing by posting one.
    app.addContentTypeParser(
      ['application/json', 'text/plain', 'application/x-www-form-urlencoded'],
      { parseAs: 'buffer' },
      (_request, bytes, done) => {
        try {
          const text = textOf(bytes as Buffer);
          done(null, takes === 'text' ? text : text === '' ? {} : readJsonBody(text));
        } catch (error) {
          done(error as Error);
        }
      },
    );
  }
  app.setValidatorCompiler<z.ZodType>(({ schema, httpPart = '' }) =>
    takes && httpPart === 'body' ? (value: unknown) => ({ value }) : (input) => validate(schema, httpPart, input),
  );
}

function admit(request: FastifyRequest, caller: Caller | undefined): Problem | undefined {
  if (!caller) return new Problem(401, 'unauthorized', 'the key is unknown or has been revoked');
  request.caller = caller;
  if (request.routeOptions.config.roles?.includes(caller.role)) return undefined;
  return new Problem(403, 'forbidden', `a key with the role "${caller.role}" may not use this route`);
}

/** Metrics are needed most when the store is down, so for them a key counts as it was last known. */
function identify(keyring: Keyring, token: string, { routeOptions }: FastifyRequest): Promise<Caller | undefined> {
  const current = keyring.identify(token);
  if (routeOptions.url !== '/metrics') return current;
  const lastKnown = (): Caller => {
    const caller = keyring.lastKnown(token);
    if (caller) return caller;
    throw new StoreUnavailableError('the key cannot be checked');
  };
  return within(LIMITS.probeSeconds * 1000, current.catch(lastKnown), lastKnown);
}

/** It runs before the body is read, so nobody without a key can make the server read one. */
function requireKeys(app: FastifyInstance, { keyring }: Service): void {
  app.addHook('onRequest', (request, reply, done) => {
    reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff');
    const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (token === undefined) return done(new Problem(401, 'unauthorized', 'send a key as "Authorization: Bearer"'));
    const caller = keyring.known(token);
    if (caller) done(admit(request, caller));
    else identify(keyring, token, request).then((found) => done(admit(request, found)), done);
  });
}

/** The route's pattern is logged, never its URL, headers or body, any of which may hold a secret. */
function observe(app: FastifyInstance, { metrics, logger }: Service): void {
  app.addHook('onResponse', (request, { statusCode: status, elapsedTime }, done) => {
    const {
      method,
      routeOptions: { url: route = '(none)' },
    } = request;
    metrics.requestSeconds.observe({ method, route, status }, elapsedTime / 1000);
    // Commands and reads come by the thousand.
    const usual = method === 'GET' || route === '/v1/commands' ? 'debug' : 'info';
    const level = status === 401 || status === 403 || status === 429 ? 'warn' : usual;
    if (logger.isLevelEnabled(level))
      logger[level](
        { method, route, status, ms: Math.round(elapsedTime), key: request.caller?.key, ip: request.ip },
        'request',
      );
    done();
  });
}

export async function buildApp(
  service: Service,
  { dashboard, problem }: { dashboard: string; problem: () => string | undefined },
): Promise<FastifyInstance> {
  const fail = (error: unknown, request: FastifyRequest, reply: FastifyReply): void =>
    void sendProblem(reply, problemOf(error, request, service.logger));
  const app = Fastify({
    bodyLimit: LIMITS.bodyBytes,
    requestTimeout: LIMITS.requestSeconds * 1000,
    routerOptions: { maxParamLength: 2_048 },
    // A request that comes on an open connection during a drain is answered, and the connection then closed.
    return503OnClosing: false,
    frameworkErrors: fail,
    clientErrorHandler: answerUnreadable,
  });
  app.decorateRequest('caller', undefined);
  app.setErrorHandler(fail);
  // Response schemas describe; the tests, not each request, check that they do.
  app.setSerializerCompiler(() => JSON.stringify);
  observe(app, service);
  await describeApi(app, Object.keys(ROUTES));
  for (const takes of [undefined, 'text', 'file'] as const) {
    await app.register(async (api) => {
      requireKeys(api, service);
      readBodies(api, takes);
      for (const [tag, routes] of Object.entries(ROUTES))
        for (const declared of routes) if (declared.takes === takes) addRoute(api, service, tag, declared);
    });
  }
  addProbes(app, service, problem);
  await addPages(app, dashboard);
  return app;
}
