import { useSearchParams } from 'react-router';

type Values = Record<string, string | undefined>;

/** A view's settings live in its URL. An empty one is left out of it. */
export function useAddress(): [values: Values, change: (changes: Values) => void] {
  const [params, setParams] = useSearchParams();
  const change = (changes: Values): void => {
    // Read afresh: a change may come from a timer set several renders ago.
    const next = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries(changes)) {
      if (value) next.set(name, value);
      else next.delete(name);
    }
    setParams(next, { replace: true });
  };
  return [Object.fromEntries(params), change];
}
