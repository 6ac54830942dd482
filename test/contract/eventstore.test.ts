import { openEventStoreLog } from '../../infra/eventstore/log';
import { EVENTSTORE, startEventStore } from '../support/eventstore';
import { eventLogContract } from './event-log';

let server: Awaited<ReturnType<typeof startEventStore>>;
beforeAll(async () => {
  server = await startEventStore();
});
afterAll(() => server.close());

describe(`the log on ${EVENTSTORE}`, () =>
  eventLogContract(async () => {
    const url = server.createLedger();
    return () => openEventStoreLog(url);
  }));
