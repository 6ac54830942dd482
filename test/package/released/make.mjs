// Wrote 0.1.0.json, from a built checkout of that release: node make.mjs CHECKOUT. The file never changes.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { early, late } from '../../fixtures/format-1/commands.mjs';
import { eventsOf, interfaceOf } from './describe.cjs';

const checkout = resolve(process.argv[2]);
const built = (path) => createRequire(import.meta.url)(join(checkout, 'dist', path));
const db = mkdtempSync(join(tmpdir(), 'airledger-released-'));

// Invoices gain fields, so make-invoices.mjs pins them. A claim on a SIM records how many events were appended with it,
// which later releases may batch otherwise, so the detaching starts a batch of its own.
const history = early.filter(({ type }) => type !== 'issue-invoice');
const detaching = history.findIndex(({ type }) => type === 'detach-sim');
const batches = [history.slice(0, detaching), history.slice(detaching), late];
const events = await eventsOf(built('services/ledger/ledger').Ledger, db, batches);
const library = await built('index').openLedger({ db });
await library.close();
const offered = interfaceOf({
  program: built('services/cli/program').buildProgram(),
  ...built('services/http/routes'),
  ...built('domain/commands/schemas'),
  ...built('infra/kafka/settings'),
  indexSource: readFileSync(join(checkout, 'index.ts'), 'utf8'),
  library,
});
writeFileSync(new URL('0.1.0.json', import.meta.url), `${JSON.stringify({ offered, batches, events }, null, 2)}\n`);
rmSync(db, { recursive: true });
