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
import invoiced from './0.1.0-invoices.json';
import released from './0.1.0.json';
import { eventsOf, interfaceOf, invoiceEventsOf } from './describe.cjs';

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

test('its invoices keep every field and figure, but that a load which was paid short is settled only in part', async () => {
  const expected: any[] = structuredClone(invoiced.events);
  const paidShort = expected.flatMap(({ invoices = [] }) => invoices).find(({ payableIn }) => payableIn === 'RUB');
  expect(paidShort).toMatchObject({ total: '228.60', settled: '132.30', exchangeRate: '73.5' });
  // The 8,200 RUB that was received is worth 111.56 USD, and not the load's whole price.
  Object.assign(paidShort, { settled: '111.56', due: '117.04', payable: '8602.44' });
  const batches = [...released.batches.slice(0, 2), invoiced.commands];
  expect(await invoiceEventsOf(Ledger, tempFolder(), batches)).toMatchObject(expected);
});
