/** What needs no key: the dashboard's files, the OpenAPI document and its browsable form. None of it holds data. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import { notFound, sendProblem } from './problems';

export const DASHBOARD_FOLDER = join(__dirname, '..', 'dashboard');

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; connect-src 'self'; " +
  "manifest-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
/** Swagger UI sets styles on its elements. */
const DOCS_POLICY = POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'");

const isApi = (url: string): boolean => /^\/v1(\/|\?|$)/.test(url);

const CONTROL_CHARACTERS = '\\u0000-\\u001f\\u007f-\\u009f';

/** Tools in other languages cannot read `\p{...}` in a pattern. Half a surrogate pair needs no mention, as it has no UTF-8. */
function portable(key: string, value: unknown): unknown {
  if (key !== 'pattern' || typeof value !== 'string') return value;
  const pattern = value
    .replaceAll('\\p{Cs}', '')
    .replaceAll('\\P{Cc}', `[^${CONTROL_CHARACTERS}]`)
    .replaceAll('\\p{Cc}', CONTROL_CHARACTERS);
  return /\\p\{/i.test(pattern) ? undefined : pattern;
}

/** Before any route is added, since the document is made from those that follow. */
export async function describeApi(app: FastifyInstance, headings: string[]): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'airledger',
        version: '1',
        description: 'A prepaid account ledger for satellite and IoT airtime. Amounts are decimal strings.',
      },
      components: { securitySchemes: { key: { type: 'http', scheme: 'bearer' } } },
      tags: headings.map((name) => ({ name })),
      security: [{ key: [] }],
    },
    transform: jsonSchemaTransform,
    transformObject: (document) => JSON.parse(JSON.stringify(jsonSchemaTransformObject(document), portable)) as object,
  });
}

export async function addPages(app: FastifyInstance, folder: string): Promise<void> {
  await app.register(async (pages) => {
    pages.addHook('onRequest', async ({ routeOptions }, reply) => {
      reply.headers({
        'content-security-policy': routeOptions.url?.startsWith('/docs') ? DOCS_POLICY : POLICY,
        'referrer-policy': 'no-referrer',
        'x-content-type-options': 'nosniff',
      });
    });
    pages.get('/openapi.json', { schema: { hide: true } }, async () => app.swagger());
    await pages.register(swaggerUi, { routePrefix: '/docs', theme: { title: 'airledger API' } });

    const isBuilt = existsSync(join(folder, 'index.html'));
    if (isBuilt) await pages.register(fastifyStatic, { root: folder, dotfiles: 'ignore' });
    pages.setNotFoundHandler(({ method, url }, reply) => {
      if (isApi(url) || (method !== 'GET' && method !== 'HEAD'))
        return sendProblem(reply, notFound(`there is no such route for ${method}: /docs lists them`));
      if (isBuilt) return reply.code(200).sendFile('index.html');
      return sendProblem(reply, notFound('the dashboard has not been built: run `npm run build`'));
    });
  });
}
