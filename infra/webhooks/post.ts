/** One request as Standard Webhooks describes it: signed, on a connection of its own, and with no redirect followed. */
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { type Resolver, hostOf, pinnedTo, publicAddresses, systemResolver } from './address-guard';

export const SECRET_PREFIX = 'whsec_';
export const TIMEOUT_MS = 15_000;

export interface Target {
  url: string;
  allowPrivate: boolean;
  /** Each gives a signature, and the receiver needs only one of them. */
  secrets: readonly string[];
}

export interface Transport {
  resolve?: Resolver;
  timeoutMs?: number;
  signal?: AbortSignal;
}

export interface Reply {
  httpStatus?: number;
  /** Absent if the message was taken. It never holds what the receiver wrote. */
  problem?: string;
  retryAfterMs?: number;
}

function signatureOf(secret: string, content: string): string {
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
  return `v1,${createHmac('sha256', key).update(content).digest('base64')}`;
}

function replyOf({ statusCode: httpStatus = 0, headers }: IncomingMessage): Reply {
  if (httpStatus >= 200 && httpStatus < 300) return { httpStatus };
  const asked = headers['retry-after'] ?? '';
  const retryAfterMs = (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || undefined;
  const isRedirect = httpStatus >= 300 && httpStatus < 400;
  return {
    httpStatus,
    problem: `answered ${httpStatus}${isRedirect ? ', and redirects are not followed' : ''}`,
    retryAfterMs,
  };
}

async function exchange(
  target: Target,
  id: string,
  body: string,
  resolve: Resolver,
  signal: AbortSignal,
): Promise<Reply> {
  const url = new URL(target.url);
  const addresses = await (target.allowPrivate ? resolve(hostOf(url)) : publicAddresses(hostOf(url), resolve));
  signal.throwIfAborted();
  const timestamp = Math.floor(Date.now() / 1000);
  const headers = {
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(body),
    'user-agent': 'airledger',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': target.secrets.map((secret) => signatureOf(secret, `${id}.${timestamp}.${body}`)).join(' '),
  };
  const options = { method: 'POST', headers, agent: false, lookup: pinnedTo(addresses), signal };
  const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options).end(body);
  try {
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    return replyOf(response);
  } finally {
    // The status is all that counts, and a body may have no end.
    request.on('error', () => undefined).destroy();
  }
}

/** It never rejects: whatever goes wrong is the reply's `problem`. */
export async function post(target: Target, id: string, body: string, transport: Transport = {}): Promise<Reply> {
  const { resolve = systemResolver, timeoutMs = TIMEOUT_MS, signal } = transport;
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const timer = setTimeout(end, timeoutMs);
  signal?.addEventListener('abort', end);
  try {
    // A look-up cannot be cancelled, so it is left behind.
    const late = once(ending.signal, 'abort').then(() => ({ problem: `no answer in ${timeoutMs / 1000} seconds` }));
    return await Promise.race([late, exchange(target, id, body, resolve, ending.signal)]);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    return { problem: (message || (code ?? 'the connection failed')).replace(/\s+/g, ' ').slice(0, 300) };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', end);
  }
}
