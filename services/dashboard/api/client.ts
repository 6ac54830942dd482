/** Requests to the ledger's public API, which is all that the dashboard knows of it. */
import { capitalised } from '../../../domain/words';
import { getToken, setToken } from './token';

export type Params = Record<string, string | number | boolean | undefined>;

/** The server's own refusal, as opposed to a request that got no answer. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly code?: string,
    /** With `has-dependents`: the ids of the later commands that stand in the way. */
    readonly dependents: readonly string[] = [],
  ) {
    // A message may begin with a file's name, which keeps its case.
    super(/^\S+\.\w/.test(message) ? message : capitalised(message));
  }
}

/** A template whose values are names, each escaped as one segment of a path. */
export function path(parts: TemplateStringsArray, ...names: (string | number)[]): string {
  return String.raw(parts, ...names.map(encodeURIComponent));
}

export function withParams(url: string, params: Params): string {
  const given = Object.entries(params).filter(([, value]) => value !== undefined && value !== '');
  return given.length ? `${url}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}` : url;
}

export async function request(
  url: string,
  params: Params = {},
  init: RequestInit = {},
  token = getToken(),
): Promise<Response> {
  const headers = { ...init.headers, authorization: `Bearer ${encodeURIComponent(token ?? '')}` };
  const response = await fetch(withParams(`/v1${url}`, params), { ...init, headers }).catch((cause: unknown) => {
    throw new Error('The ledger did not answer. Check your connection, and that the server is running.', { cause });
  });
  if (response.ok) return response;
  if (response.status === 401 && token === getToken()) setToken(null);
  const problem = (await response.json().catch(() => ({}))) as {
    detail?: string;
    message?: string;
    code?: string;
    dependents?: string[];
  };
  throw new Problem(
    response.status,
    problem.detail ?? problem.message ?? `The server answered ${response.status}.`,
    problem.code,
    problem.dependents,
  );
}

export async function get<T>(url: string, params?: Params, signal?: AbortSignal): Promise<T> {
  return (await request(url, params, { signal })).json() as Promise<T>;
}

export async function post<T>(url: string, body: object = {}, params: Params = {}): Promise<T> {
  const init = { method: 'POST', body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  return (await request(url, params, init)).json() as Promise<T>;
}
