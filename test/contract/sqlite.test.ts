import { join } from 'node:path';
import { SqliteLog } from '../../infra/sqlite/log';
import { SqliteReadDb } from '../../infra/sqlite/read-db';
import { eventLogContract } from './event-log';
import { useFolders } from './folders';
import { ledgerContract } from './ledger';
import { readDbContract } from './read-db';

const newFolder = useFolders();

const fresh =
  <T>(open: (file: string) => T) =>
  async () => {
    const file = join(newFolder(), 'test.db');
    return () => open(file);
  };

describe('the log on SQLite', () => eventLogContract(fresh((file) => SqliteLog.open(file))));
describe('read models on SQLite', () => readDbContract(fresh((file) => SqliteReadDb.open(file))));
describe('a ledger on SQLite', () => ledgerContract(async () => ({ db: newFolder() })));
