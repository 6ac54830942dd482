/** An endpoint on a loopback port, which keeps what it is sent. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';

export interface Received {
  path: string;
  headers: Record<string, string>;
  body: string;
  data: any;
}

/** A status, with any headers; or nothing, to leave the request unanswered. */
type Answer = number | [number, Record<string, string>] | undefined;

export async function startReceiver() {
  const received: Received[] = [];
  const server = createServer((request, response) => {
    void text(request).then((body) => {
      const got = {
        path: request.url!,
        headers: request.headers as Received['headers'],
        body,
        data: JSON.parse(body).data,
      };
      received.push(got);
      const answer = receiver.answer(got);
      if (answer !== undefined) response.writeHead(...((Array.isArray(answer) ? answer : [answer]) as [number])).end();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const receiver = {
    port,
    url: `http://127.0.0.1:${port}/alerts`,
    received,
    answer: (_got: Received): Answer => 204,
    /** What has come since this was last asked, as `account kind`. */
    take: () => received.splice(0).map(({ data }) => `${data.account} ${data.kind}`),
    async close() {
      server.closeAllConnections();
      if (server.listening) await once(server.close(), 'close');
    },
  };
  return receiver;
}

/** Starts receivers that are closed after each test. */
export function useReceivers() {
  const started: Awaited<ReturnType<typeof startReceiver>>[] = [];
  afterEach(() => Promise.all(started.splice(0).map((receiver) => receiver.close())));
  return async () => started[started.push(await startReceiver()) - 1];
}

/** By the reference library, which throws if the signature or the timestamp is wrong. */
export const verified = (secret: string, { body, headers }: Received): any => new Webhook(secret).verify(body, headers);
