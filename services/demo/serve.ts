import { type KeyOrder, type NewKey, createKey } from '../core/access/keys';
import { type RunningServer, startServer } from '../http/server';
import { Ledger } from '../core/ledger/ledger';
import { importer } from '../import/importer';
import { Courier } from '../webhooks/courier';
import { SPARE_PINS } from './cast';

export interface DemoLinks {
  url: string;
  /** Each opens the dashboard signed in. The key is in the fragment, which a browser sends to no server. */
  operator: string;
  distributor: string;
}

const USUAL_PORT = 8080;

/** On loopback. Without a `port`, on the usual one, or any that is free if that cannot be had. */
export async function serveDemo(folder: string, port?: number): Promise<DemoLinks & { close: () => Promise<void> }> {
  const ledger = await Ledger.open({ db: folder });
  let server: RunningServer;
  try {
    server = await (port === undefined
      ? startServer(ledger, { port: USUAL_PORT, importer }).catch(() => startServer(ledger, { port: 0, importer }))
      : startServer(ledger, { port, importer }));
  } catch (error) {
    await ledger.close();
    throw error;
  }
  // The demo has no webhook of its own, but a visitor may add one. The page of its deliveries shows what fails.
  const courier = new Courier(ledger);
  courier.start(() => undefined);
  const { url } = server;
  const linkFor = async (order: KeyOrder): Promise<string> =>
    `${url}/#token=${((await createKey(ledger, { ...order, name: 'demo' }, 'demo')) as NewKey).token}`;
  return {
    url,
    operator: await linkFor({ role: 'operator' }),
    distributor: await linkFor({ role: 'distributor', distributor: SPARE_PINS.distributor }),
    close: () =>
      Promise.all([server.close(), courier.stop()])
        .then(() => undefined)
        .finally(() => ledger.close()),
  };
}
