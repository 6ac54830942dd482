import { openPostgresLog } from '../../infra/postgres/log';
import { openPostgresReadDb } from '../../infra/postgres/read-db';
import { startPostgres, type Postgres } from '../support/postgres';
import { eventLogContract } from './event-log';
import { ledgerContract } from './ledger';
import { readDbContract } from './read-db';

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
});
afterAll(() => server.close());

const fresh =
  <T>(open: (url: string) => T) =>
  async () => {
    const url = await server.createDatabase();
    return () => open(url);
  };

describe('the log on PostgreSQL', () => eventLogContract(fresh(openPostgresLog)));
describe('read models on PostgreSQL', () => readDbContract(fresh(openPostgresReadDb)));
describe('a ledger on PostgreSQL', () => ledgerContract(async () => ({ db: await server.createDatabase() })));
