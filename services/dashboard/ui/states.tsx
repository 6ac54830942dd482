/** What stands in for content that is empty, on its way, or could not be had. */
import type { ReactNode } from 'react';
import { Problem } from '../api/client';
import { Icon } from './icon';

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="state">
      <Icon name="suspense" size={26} />
      <strong>{title}</strong>
      {children && <p className="muted">{children}</p>}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="skeleton" role="status">
      <span className="unseen">Loading</span>
      <i />
      <i />
      <i />
      <i />
    </div>
  );
}

export function Failure({ error, retry }: { error: Error; retry: () => unknown }): ReactNode {
  return (
    <div className="state" role="alert">
      <Icon name="alert" size={26} />
      <strong>{error instanceof Problem && error.status === 404 ? 'Not found' : 'This could not be loaded'}</strong>
      <p className="muted">{error.message}</p>
      <button className="button" onClick={() => retry()}>
        Try again
      </button>
    </div>
  );
}

interface LoadedProps<T> {
  query: { data: T | undefined; error: Error | null; refetch: () => unknown };
  children: (data: T) => ReactNode;
}

/** What was loaded stays in view if a refresh fails; the shell says that the server is out of reach. */
export function Loaded<T>({ query, children }: LoadedProps<T>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <Failure error={query.error} retry={query.refetch} /> : <Loading />;
}
