import { openEventStoreLog } from '../../infra/eventstore/log';
import { EVENTSTORE, startEventStore } from '../support/eventstore';
import { startPostgres, type Postgres } from '../support/postgres';
import { eventLogContract } from './event-log';
import { useFolders } from './folders';
import { ledgerContract } from './ledger';

const newFolder = useFolders();
let server: Awaited<ReturnType<typeof startEventStore>>;
let postgres: Postgres;
beforeAll(async () => {
  server = await startEventStore();
  postgres = await startPostgres();
});
afterAll(() => Promise.all([server.close(), postgres.close()]));

describe(`the log on ${EVENTSTORE}`, () =>
  eventLogContract(async () => {
    const url = server.createLedger();
    return () => openEventStoreLog(url);
  }));

describe(`a ledger on ${EVENTSTORE}, with read models in PostgreSQL`, () =>
  ledgerContract(async () => ({ db: server.createLedger(), readDb: await postgres.createDatabase() })));

describe(`a ledger on ${EVENTSTORE}, with read models in SQLite`, () =>
  ledgerContract(async () => ({ db: server.createLedger(), readDb: newFolder() })));
