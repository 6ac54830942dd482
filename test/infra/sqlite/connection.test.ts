import { join } from 'node:path';
import { connect } from '../../../infra/sqlite/connection';
import { tempFolder } from '../../support/ledger';

test('a durable file asks for the full sync that macOS needs', async () => {
  const db = await connect(join(tempFolder(), 'log.db'), { synchronous: 'FULL', cacheMb: 1, pageBytes: 4096 });
  const settings = ['fullfsync', 'checkpoint_fullfsync'].map((name) => db.pragma(name, { simple: true }));
  db.close();
  expect(settings).toEqual([1, 1]);
});
