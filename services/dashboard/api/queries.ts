import {
  QueryClient,
  type UseInfiniteQueryResult,
  type UseQueryResult,
  keepPreviousData,
  useInfiniteQuery,
  useQuery,
} from '@tanstack/react-query';
import { type Params, Problem, get } from './client';

export const queryClient = new QueryClient({
  defaultOptions: {
    // The server is often on this machine, where it can be reached with no network.
    queries: { networkMode: 'always', retry: (failures, error) => failures < 1 && !(error instanceof Problem) },
    mutations: { networkMode: 'always' },
  },
});

/** Reads again whatever is on the screen. */
export const refresh = (): Promise<void> => queryClient.invalidateQueries();

/** `data` is the rows of the pages read so far, and `total` how many there are in all, where the API counts them. */
export type ListQuery<R> = Omit<UseInfiniteQueryResult, 'data'> & { data: R[] | undefined; total?: number };

interface PageOf<R> {
  items: R[];
  lines?: R[];
  next: string | null;
  total?: number | null;
}

/** What is read `once` cannot change while the server runs, and is left out of every refresh. */
export function useGet<T>(
  url: string,
  params: Params = {},
  { keepPrevious = false, once = false } = {},
): UseQueryResult<T> {
  return useQuery({
    queryKey: [url, params],
    queryFn: ({ signal }) => get<T>(url, params, signal),
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    staleTime: once ? 'static' : undefined,
  });
}

/** `field` holds each page's rows. */
export function useList<R>(url: string, params: Params = {}, field: 'items' | 'lines' = 'items'): ListQuery<R> {
  const query = useInfiniteQuery({
    queryKey: [url, params, 'pages'],
    queryFn: ({ pageParam, signal }) => get<PageOf<R>>(url, { limit: 50, ...params, cursor: pageParam }, signal),
    initialPageParam: '',
    getNextPageParam: ({ next }: PageOf<R>) => next,
    // While other filters of the same list are loading, what was there stays.
    placeholderData: (previous, asked) => (asked?.queryKey[0] === url ? previous : undefined),
  });
  const pages = query.data?.pages;
  return { ...query, data: pages?.flatMap((page) => page[field] ?? []), total: pages?.[0]?.total ?? undefined };
}

/** Every page of a list that is known to be short. */
export function useAll<R>(url: string, params: Params = {}): UseQueryResult<R[]> {
  const queryFn = async ({ signal }: { signal: AbortSignal }): Promise<R[]> => {
    const rows: R[] = [];
    for (let cursor: string | null = ''; typeof cursor === 'string';) {
      const page: PageOf<R> = await get(url, { ...params, cursor }, signal);
      rows.push(...page.items);
      cursor = page.next;
    }
    return rows;
  };
  return useQuery({ queryKey: [url, params, 'all'], queryFn });
}
