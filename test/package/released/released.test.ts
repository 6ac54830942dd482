/** What release 0.1.0 offered and wrote. A later release may add to the first, and must repeat the second. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openLedger } from '../../../index';
import { commandSchemas } from '../../../domain/commands/schemas';
import { topicsOf } from '../../../infra/kafka/settings';
import { wholeProgram } from '../../../services/cli/program';
import { Ledger } from '../../../services/core/ledger/ledger';
import { ROUTES } from '../../../services/http/routes';
import { tempFolder } from '../../support/ledger';
import released from './0.1.0.json';
import { eventsOf, interfaceOf } from './describe.cjs';

test('every subcommand, alias, argument, flag, route, parameter, command field, topic and export is still there', async () => {
  const library = await openLedger({ db: tempFolder() });
  await library.close();
  const indexSource = readFileSync(join(__dirname, '../../../index.ts'), 'utf8');
  const offered = interfaceOf({
    program: await wholeProgram(),
    ROUTES,
    commandSchemas,
    topicsOf,
    indexSource,
    library,
  });
  for (const [part, lines] of Object.entries<string[]>(released.offered)) {
    expect(lines.length).toBeGreaterThan(2);
    expect([part, lines.filter((line) => !offered[part].includes(line))]).toEqual([part, []]);
  }
});

test('one history over all four families gives the same events, byte for byte', async () => {
  expect(await eventsOf(Ledger, tempFolder(), released.batches)).toEqual(released.events);
});
