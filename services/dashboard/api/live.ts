/** Follows the ledger's event feed, and refreshes the screen when something is recorded. */
import { useEffect, useState } from 'react';
import { request } from './client';
import { queryClient } from './queries';

/** However busy the ledger, a page is read again no more often than this. */
const REFRESH_MS = 2_000;
const RECONNECT_MS = 3_000;

/** Read with fetch, since an EventSource could only carry the key in its URL. */
async function follow(signal: AbortSignal, onOpen: () => void, onEvent: () => void): Promise<void> {
  const { body } = await request('/events/live', {}, { signal });
  onOpen();
  const reader = (body as ReadableStream).pipeThrough(new TextDecoderStream()).getReader();
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    // Only an event holds JSON, and it ends with a brace, however the stream is cut into pieces.
    if (read.value.includes('}')) onEvent();
  }
}

/** Returns whether the feed is connected. */
export function useLive(): boolean {
  const [isLive, setLive] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    let [isStale, hasDropped] = [false, false];
    const timer = setInterval(() => {
      if (!isStale || document.hidden || queryClient.isFetching()) return;
      isStale = false;
      void queryClient.invalidateQueries();
    }, REFRESH_MS);
    const onOpen = (): void => {
      setLive(true);
      isStale ||= hasDropped;
    };
    void (async () => {
      while (!stop.signal.aborted) {
        await follow(stop.signal, onOpen, () => (isStale = true)).catch(() => undefined);
        setLive(false);
        hasDropped = true;
        await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
      }
    })();
    return () => {
      stop.abort();
      clearInterval(timer);
    };
  }, []);
  return isLive;
}
