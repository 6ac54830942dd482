/** The signed-in key. It lasts as long as the browser's tab. */
const STORED_AS = 'airledger-token';
const listeners = new Set<() => void>();

export const getToken = (): string | null => sessionStorage.getItem(STORED_AS);

export function setToken(token: string | null): void {
  if (token === null) sessionStorage.removeItem(STORED_AS);
  else sessionStorage.setItem(STORED_AS, token);
  for (const listener of listeners) listener();
}

export function watchToken(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** A link may carry a key in its fragment, which no server sees. It leaves the address bar and the history at once. */
export function takeTokenFromLink(): void {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token === null) return;
  history.replaceState(history.state, '', location.pathname + location.search);
  setToken(token);
}
